import numpy as np
import pytest
from hypothesis import given, settings

from evaluation.synthetic.fall import fall
from tests.support.chunking import chunk_sizes
from tests.support.emergencies import FS, ONSET, SECONDS, TIME, beats_at, fibrillation, noise, spliced, wearer
from wbs import alarms

WELL, WALKING = wearer(), wearer(motion=1)
STOPPED = {"ecg": spliced(WELL.ecg, noise(0.01)), "ppg": spliced(WELL.ppg, noise(0.002, 2))}
FALLEN = fall(FS, at=ONSET, seconds=SECONDS)
SWAY = np.outer(0.4 * np.sin(2 * np.pi * 1.8 * TIME), [1, 0.5, 0])


def rises(at):
    """The wearer who has fallen stands up again, and moves about."""
    return np.where((at < TIME)[:, None], FALLEN[0] + SWAY, FALLEN)


AT_RANDOM = np.cumsum(np.random.default_rng(0).uniform(0.45, 1.1, 200))
STEADY = np.arange(0.5, SECONDS, 0.8)
TREMOR = np.ptp(WELL.ppg) * (0.4 * np.sin(2 * np.pi * 2.5 * TIME) + 0.1 * np.sin(2 * np.pi * 5 * TIME))
SHAKEN = WELL.acc + 0.05 * np.sin(2 * np.pi * 6 * TIME)[:, None]
BLINKING = np.ptp(WELL.ppg) * 0.5 * np.sin(2 * np.pi * 1.5 * TIME) + noise(0.002)


def wide_complexes(bpm, time=TIME):
    return np.interp(time * bpm / 60 % 1, [0, 0.2, 0.4, 0.65, 1], [0.3, -0.9, 0.1, 0.2, 0.3])


def both(person):
    return {"ecg": person.ecg, "ppg": person.ppg}


def colors(person):
    return {"red": person.red, "ir": person.ir, "acc": person.acc}


# The signals, and the one alarm: its kind, priority, the latest start after ONSET, and words of its reason.
ALARMING = {
    "asystole": (STOPPED, "asystole", "high", 5, "no QRS"),
    "asystole, ECG only": ({"ecg": STOPPED["ecg"]}, "asystole", "high", 5, "no QRS"),
    "asystole, one lead off": ({"ecg": np.c_[0 * TIME, STOPPED["ecg"]]}, "asystole", "high", 5, "no QRS"),
    "only P waves": ({"ecg": spliced(WELL.ecg, beats_at(STEADY, 0.12, 0.025))}, "asystole", "high", 5, "no QRS"),
    "asystole while shaken": (
        {"ecg": STOPPED["ecg"], "ppg": WELL.ppg, "acc": WALKING.acc},
        *("asystole", "high", 5, "no QRS"),
    ),
    "asystole with a tremor": ({**STOPPED, "ppg": spliced(WELL.ppg, TREMOR)}, "asystole", "high", 5, "no QRS"),
    "wide and fast": ({"ecg": spliced(WELL.ecg, wide_complexes(200))}, "tachycardia", "high", 10, "heart rate"),
    "fine fibrillation": ({"ecg": spliced(WELL.ecg, fibrillation(0.03))}, "asystole", "high", 5, "no QRS"),
    "fibrillation": (
        {**STOPPED, "ecg": spliced(WELL.ecg, fibrillation())},
        *("ventricular_fibrillation", "high", 6, "swings"),
    ),
    "fibrillation under hum": (
        {"ecg": spliced(WELL.ecg, fibrillation() + np.sin(314 * TIME))},
        *("ventricular_fibrillation", "high", 6, "swings"),
    ),
    "fibrillation from the start": ({"ecg": fibrillation()}, "ventricular_fibrillation", "high", -34, "swings"),
    "slow": (both(wearer(37)), "bradycardia", "high", 10, "heart rate"),
    "very slow": (both(wearer(22)), "bradycardia", "high", 10, "heart rate"),
    "slow pulse": ({"ppg": wearer(35).ppg}, "bradycardia", "high", 10, "pulse rate"),
    "hovering at 40": (both(wearer(40)), "bradycardia", "high", 10, "heart rate"),
    "fast": (both(wearer(146)), "tachycardia", "high", 10, "heart rate"),
    "fast pulse": ({"ppg": wearer(160).ppg}, "tachycardia", "high", 10, "pulse rate"),
    "fast with half the pulses": ({"ecg": wearer(160).ecg, "ppg": wearer(80).ppg}, "tachycardia", "high", 10, "heart"),
    "fall": ({"acc": FALLEN}, "fall", "high", 15, "impact of"),
    "convulses after a fall": ({"acc": FALLEN + SWAY * (TIME > ONSET + 1)[:, None]}, "fall", "high", 26, "still down"),
    "asystole in the last lead": (
        {"ecg": np.c_[np.zeros((len(TIME), 11)), STOPPED["ecg"]]},
        "asystole",
        "high",
        5,
        "no QRS",
    ),
    "slow pulse in the third channel": (
        {"ppg": np.c_[0 * TIME, noise(1), wearer(35).ppg]},
        "bradycardia",
        "high",
        10,
        "pulse",
    ),
    "slow readings": ({"pulse_rate": spliced(70, 32)}, "bradycardia", "high", 9, "32.0"),
    "fast readings": ({"pulse_rate": spliced(70, 180)}, "tachycardia", "high", 9, "180.0"),
    "readings gone": ({"pulse_rate": spliced(70, np.nan)}, "no_signal", "low", 61, "not being watched"),
    "too fast to count": (
        {"ecg": spliced(WELL.ecg, beats_at(np.arange(0, SECONDS, 0.18)))},
        "tachycardia",
        "high",
        10,
        "up to 33",
    ),
    "desaturation in a tremor": (
        {**colors(wearer(spo2=82)), "acc": SHAKEN},
        "low_spo2",
        "medium",
        20,
        "SpO2 down to 8",
    ),
    "pulse gone in a tremor": ({"ppg": STOPPED["ppg"], "acc": SHAKEN}, "no_signal", "low", 70, "not being watched"),
    "a lamp blinks": ({"ppg": spliced(WELL.ppg, BLINKING)}, "no_signal", "medium", 50, "no readable pulse"),
    "no gravity": ({"acc": WELL.acc - WELL.acc.mean(axis=0)}, "no_signal", "low", -27, "gravity"),
    "desaturation": (colors(wearer(spo2=82)), "low_spo2", "medium", 20, "SpO2 down to 8"),
    "low readings": ({"spo2": spliced(97, 85)}, "low_spo2", "medium", 11, "85.0"),
    "irregular": ({"ecg": beats_at(AT_RANDOM)}, "atrial_fibrillation", "low", 0, "irregular"),
    "lead off": ({"ecg": spliced(WELL.ecg, 0)}, "no_signal", "medium", 5, "ECG flat"),
    "lead missing": ({"ecg": spliced(WELL.ecg, np.nan)}, "no_signal", "medium", 5, "ECG flat"),
    "lead at its rail": ({"ecg": spliced(WELL.ecg, 5), "ppg": WELL.ppg}, "no_signal", "low", 5, "ECG flat"),
    "lead picks up mains": ({"ecg": spliced(WELL.ecg, 9 * np.sin(314 * TIME))}, "no_signal", "medium", 11, "readable"),
    "silent lead, good pulse": ({**STOPPED, "ppg": WELL.ppg}, "no_signal", "low", 61, "readable"),
    "tremor, good pulse": ({"ecg": spliced(WELL.ecg, fibrillation()), "ppg": WELL.ppg}, "no_signal", "low", 61, "read"),
    "probe off": ({"ecg": WELL.ecg, "ppg": spliced(WELL.ppg, 0)}, "no_signal", "low", 6, "PPG flat"),
    "pulse gone": ({"ppg": STOPPED["ppg"]}, "no_signal", "medium", 11, "check the wearer"),
    "taken off": ({k: spliced(v, 0) for k, v in both(WELL).items()}, "no_signal", "medium", 5, "ECG flat"),
    "never worn": ({"ecg": noise(1), "ppg": noise(1, 2)}, "no_signal", "medium", -29, "readable"),
    "open lead, handled": ({"ecg": fibrillation(0.1) + np.sin(314 * TIME)}, "no_signal", "medium", -29, "readable"),
    "accelerometer gone": ({"acc": spliced(WELL.acc.T, np.nan).T}, "no_signal", "low", 7, "accelerometer"),
    "oximeter gone": ({"spo2": spliced(97, np.nan)}, "no_signal", "low", 61, "SpO2"),
}

QUIET = {
    "well": {**both(WELL), **colors(WELL)},
    "43 bpm": both(wearer(43)),
    "133 bpm": both(wearer(133)),
    "exercise": {**both(wearer(160, motion=1)), "acc": WALKING.acc + SWAY},
    "recovery": {"ecg": wearer(160).ecg, "acc": WELL.acc + SWAY * (TIME < 50)[:, None]},
    "motion reads as low SpO2": colors(wearer(motion=3)),
    "one dropped beat": {"ecg": beats_at(np.delete(STEADY, 50))},
    "brief salvo": both(wearer(170, ONSET + 2)),
    "the ECG misses every other beat": {"ecg": wearer(35).ecg, "ppg": WELL.ppg},
    "the PPG misses every other beat": {"ecg": WELL.ecg, "ppg": wearer(35).ppg},
    "one lead is rubbed": {"ecg": np.c_[spliced(WELL.ecg, wide_complexes(200)), WELL.ecg]},
    "one silent lead": {"ecg": np.c_[STOPPED["ecg"], WELL.ecg]},
    "short gap": {"ecg": spliced(WELL.ecg, np.nan, ONSET + 2)},
    "short flat line": {"ecg": spliced(WELL.ecg, 0, ONSET + 2)},
    "spike": {"ecg": spliced(WELL.ecg, 1e3, ONSET + 0.02)},
    "gain change": {"ecg": spliced(WELL.ecg, WELL.ecg / 5)},
    "inverted counts": {"ecg": 8e6 - 1e4 * WELL.ecg, "ppg": WELL.ir},
    "brief dip in SpO2": {"spo2": spliced(97, 85, ONSET + 8)},
    "gets up after a fall": {"acc": rises(ONSET + 6)},
    "a tremor": {**colors(WELL), "acc": SHAKEN},
    "readings that the pulse refutes": {"ppg": WELL.ppg, "pulse_rate": spliced(70, 32)},
    "empty": {"ecg": [], "ppg": []},
}


@pytest.mark.parametrize("name", ALARMING)
def test_one_alarm_sounds_in_time_and_lasts(name):
    signals, kind, priority, deadline, words = ALARMING[name]
    found = alarms.detect(FS, **signals)
    assert [(a.kind, a.priority, a.end, a.active) for a in found] == [(kind, priority, SECONDS, True)]
    assert (ONSET if deadline > 0 else 0) < found[0].start <= ONSET + deadline
    assert words in found[0].reason


@pytest.mark.parametrize("name", QUIET)
def test_no_alarm(name):
    assert alarms.detect(FS, **QUIET[name]) == []


@pytest.mark.parametrize(
    ("kind", "signals"),
    [
        ("asystole", {"ecg": spliced(WELL.ecg, noise(0.01), 70)}),
        ("ventricular_fibrillation", {"ecg": spliced(WELL.ecg, fibrillation(), 70)}),
        ("bradycardia", both(wearer(33, 70))),
        ("tachycardia", both(wearer(160, 70))),
        ("no_signal", {"ecg": spliced(WELL.ecg, np.nan, 70)}),
        ("low_spo2", {"spo2": spliced(97, 85, 70)}),
        ("fall", {"acc": rises(70)}),
    ],
)
def test_an_alarm_ends_after_its_cause(kind, signals):
    (alarm,) = alarms.detect(FS, **signals)
    assert (alarm.kind, alarm.active) == (kind, False)
    assert 70 < alarm.end < (92 if kind == "asystole" else 87)  # the beat detector is slow to trust again


@pytest.mark.parametrize(("fs", "bpm"), [(50, 170), (99.9, 150), (360, 260), (4000, 200)])
def test_wide_complexes_sound_with_their_rate(fs, bpm):
    time = np.arange(55 * fs) / fs
    ecg = np.where(time < ONSET, np.interp(time, TIME, WELL.ecg), wide_complexes(bpm, time))
    found = alarms.detect(fs, ecg=ecg)
    assert {alarm.kind for alarm in found} - {"ventricular_tachycardia"} == {"tachycardia"}
    (alarm,) = (alarm for alarm in found if alarm.kind == "tachycardia")
    assert alarm.active
    assert float(alarm.reason.split()[-2]) == pytest.approx(bpm, rel=0.02)


def test_fibrillation_fades_into_asystole_without_a_silence():
    first, second = alarms.detect(FS, ecg=spliced(spliced(WELL.ecg, fibrillation()), noise(0.01), start=70))
    assert (first.kind, second.kind, second.start, second.active) == (
        "ventricular_fibrillation",
        "asystole",
        first.end,
        True,
    )


@pytest.mark.parametrize(("pause", "raised"), [(3.7, False), (4.1, True), (4.4, True), (5, True)])
def test_a_pause_counts_from_four_seconds(pause, raised):
    ecg = beats_at(np.where(STEADY > ONSET, STEADY + pause - 0.8, STEADY))
    assert ("asystole" in [alarm.kind for alarm in alarms.detect(FS, ecg=ecg)]) == raised


def test_the_flush_settles_a_pause():
    ecg = beats_at(STEADY[:30])[: round((STEADY[29] + 4.1) * FS)]
    assert [alarm.kind for alarm in alarms.detect(FS, ecg=ecg)] == ["asystole"]


@pytest.mark.parametrize(("person", "kinds"), [(WELL, []), (wearer(33), ["bradycardia"])])
def test_time_switched_off_is_no_fault_and_ends_no_alarm(person, kinds):
    monitor, changes = alarms.Monitor(FS), []
    for start in range(0, SECONDS, 20):
        part = slice(start * FS, (start + 20) * FS)
        changes += monitor.push(ecg=person.ecg[part], ppg=person.ppg[part], acc=person.acc[part])
        changes += monitor.push(acc=person.acc)
    assert [alarm.kind for alarm in changes] == [alarm.kind for alarm in monitor.active] == kinds


def test_limits_are_the_callers():
    (alarm,) = alarms.detect(FS, ecg=WELL.ecg, limits=alarms.Limits(bradycardia_bpm=80))
    assert alarm.kind is alarms.AlarmKind.BRADYCARDIA


@settings(max_examples=8, deadline=None, derandomize=True)
@given(chunk_sizes.filter(lambda sizes: np.mean(sizes) > 5))
def test_any_chunking(sizes):
    ecg = spliced(spliced(wearer(160).ecg, np.nan, 20, 10), fibrillation(), 90, 70)
    signals = {**colors(wearer(spo2=80)), "ecg": ecg, "acc": FALLEN}
    signals["ppg"] = spliced(WELL.ppg, 0, 100, 60)
    monitor, changes = alarms.Monitor(FS), []
    edges = np.r_[0, np.cumsum(np.resize(sizes, len(TIME)))]
    for first, end in zip(edges[edges < len(TIME)], edges[1:], strict=False):
        changes += monitor.push(**{name: values[first:end] for name, values in signals.items()})
    final = [alarm for alarm in changes if not alarm.active] + monitor.flush()
    expected = alarms.detect(FS, **signals)
    assert len({alarm.kind for alarm in expected}) >= 5
    assert set(final) == set(expected)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: alarms.detect(FS), "at least one signal"),
        (lambda: alarms.detect(30, ecg=WELL.ecg), "50"),
        (lambda: alarms.detect(5, ppg=WELL.ppg), "20"),
        (lambda: alarms.detect(FS, ecg=WELL.ecg, ppg=WELL.ppg[1:]), "equally long"),
        (lambda: alarms.detect(FS, ecg=np.zeros((9, 13))), "at most 12 ecg"),
        (lambda: alarms.detect(FS, ppg=np.zeros((9, 5))), "at most 4 ppg"),
        (lambda: alarms.detect(FS, acc=WELL.ecg), "two or three axes"),
        (lambda: alarms.detect(FS, red=WELL.red), "go together"),
        (lambda: alarms.detect(FS, red=WELL.red, ir=WELL.ir, spo2=TIME), "either"),
        (lambda: alarms.Monitor(FS, site="ankle"), "'wrist' or 'trunk'"),
        (lambda: alarms.Monitor(FS, curve=(1, 1)), "curve"),
        (lambda: alarms.Limits(asystole_seconds=np.nan), "asystole_seconds"),
        (lambda: alarms.Limits(tachycardia_bpm=30), "above bradycardia_bpm"),
    ],
)
def test_a_mistake_is_named(call, words):
    with pytest.raises(ValueError, match=words):
        call()
