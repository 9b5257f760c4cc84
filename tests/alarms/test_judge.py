"""The vital signs that the judge shows, the ventricular alarm, and arrests that something might mask."""

from itertools import pairwise

import numpy as np
import pytest

from evaluation.synthetic.wearer import simulate
from tests.support.ectopic import spelled
from tests.support.emergencies import FS, ONSET, SECONDS, TIME, beats_at, noise, spliced, wearer
from wbs import alarms, link, sim
from wbs._core.generated.alarms import RATE_SOURCES, WITHHELDS
from wbs.alarms._internal import Judge

WELL, MOVING = wearer(), wearer(motion=3)
STEADY = np.arange(0.5, SECONDS, 0.8)
SINE = np.sin(2 * np.pi * 1.1 * TIME)
LAMP = {"red": 4e4 + 200 * SINE + noise(2), "ir": 5e4 + 200 * SINE + noise(2, 2)}


def late_signs(**signals):
    signs = Judge(FS).push(**signals).vital_signs
    return signs[signs["end"] > ONSET + 30]


@pytest.mark.parametrize(
    ("signals", "source"),
    [
        ({"ecg": WELL.ecg, "ppg": wearer(90).ppg}, "beats"),
        ({"ecg": spliced(WELL.ecg, 0), "ppg": WELL.ppg}, "pulses"),
        ({"ppg": np.c_[spliced(WELL.ppg, 0), spliced(0, WELL.ppg)]}, "pulses"),
        ({"ppg": MOVING.ir, "acc": MOVING.acc}, "tracker"),
        ({"ppg": 0 * TIME, "pulse_rate": 70 + 0 * TIME}, "reading"),
    ],
)
def test_the_rate_comes_from_the_best_sensor_that_works(signals, source):
    signs = late_signs(**signals)
    assert {RATE_SOURCES[code] for code in signs["heart_rate_source"]} == {source}
    assert signs["heart_rate"] == pytest.approx(70, abs=3)


@pytest.mark.parametrize(
    ("signals", "sign", "why"),
    [
        ({"acc": WELL.acc}, "heart_rate", "no_sensor"),
        ({"ecg": noise(1)}, "heart_rate", "unreadable"),
        ({"ecg": spliced(WELL.ecg, beats_at(STEADY, 0.12, 0.025))}, "heart_rate", "arrest"),
        ({"ecg": spliced(WELL.ecg, noise(0.01)), "spo2": 97 + 0 * TIME}, "spo2", "arrest"),
        (LAMP, "heart_rate", "no_pulse_wave"),
        ({**LAMP, "acc": WELL.acc}, "spo2", "no_pulse_wave"),
        ({"red": MOVING.red, "ir": MOVING.ir, "acc": MOVING.acc}, "spo2", "motion"),
        ({"red": WELL.ir, "ir": WELL.red}, "spo2", "swapped_colors"),
    ],
)
def test_a_sign_is_withheld_with_its_reason(signals, sign, why):
    signs = late_signs(**signals)
    assert {WITHHELDS[code] for code in signs[f"{sign}_withheld"]} == {why}
    assert np.isnan(signs[sign]).all()
    assert not signs[f"{sign}_quality"].any()


def test_colors_that_may_be_swapped_still_sound():
    blue = simulate(60, FS, spo2=70)
    (alarm,) = alarms.detect(FS, red=blue.red, ir=blue.ir)
    assert (alarm.kind, alarm.active) == ("low_spo2", True)
    assert "unless red and infrared are swapped" in alarm.reason


@pytest.mark.parametrize(
    ("beats", "limits", "sounds"),
    [(4, {}, False), (5, {}, True), (3, {"ventricular_beats": 3}, True), (8, {"ventricular_bpm": 140}, False)],
)
def test_a_ventricular_run_sounds_by_the_limits(beats, limits, sounds):
    ecg, times = spelled("NNNNNNNNNV" * 4 + "N" * 10 + "V" * beats + "N" * 30)
    found = alarms.detect(250, ecg=ecg, limits=alarms.Limits(**limits))
    assert [(a.kind, a.priority, a.active) for a in found] == [("ventricular_tachycardia", "high", False)] * sounds
    assert all(0 < alarm.start - times[49 + beats] < 3 for alarm in found)


@pytest.mark.parametrize("off", [0, np.nan])
@pytest.mark.parametrize(("width", "kinds"), [(0.025, ["asystole"]), (0.009, [])])
def test_small_waves_after_a_lead_was_off_are_p_waves_only_if_they_are_round(off, width, kinds):
    ecg = spliced(spliced(WELL.ecg, beats_at(STEADY, 0.15, width)), off, ONSET + 20)
    assert [alarm.kind for alarm in alarms.detect(FS, ecg=ecg) if alarm.active] == kinds


@pytest.mark.parametrize("spike_seconds", [0.001, 0.004])
def test_a_pacemaker_without_capture_is_asystole(spike_seconds):
    fs, stops = 500, 40
    t = np.arange(80 * fs) / fs
    since = t % 0.85 - 0.3

    def wave(delay, width):
        return np.exp(-0.5 * ((since - delay) / width) ** 2)

    answer = -1.2 * wave(0.08, 0.03) + 0.4 * wave(0.33, 0.06)
    ecg = 2 * wave(0, spike_seconds) + answer * (t < stops) + np.random.default_rng(0).normal(0, 0.008, len(t))
    (alarm,) = alarms.detect(fs, ecg=ecg)
    assert (alarm.kind, alarm.active) == ("asystole", True)
    assert stops < alarm.start < stops + 7  # the first spikes may pass for beats


@pytest.mark.parametrize("bpm", [115, 130, 170])
def test_a_lasting_ventricular_tachycardia_sounds_until_it_ends(bpm):
    changes = [sim.Change(30, rhythm="ventricular_tachycardia", bpm=bpm), sim.Change(200, rhythm="sinus", bpm=70)]
    ecg = sim.Wearer(sim.Scenario(240, changes), 250).step(240 * 250, "ecg")["ecg"]
    found = [alarm for alarm in alarms.detect(250, ecg=ecg) if alarm.kind.startswith("ventricular")]
    assert 31 < found[0].start < 37
    assert all(later.start == earlier.end for earlier, later in pairwise(found))
    assert 200 < found[-1].end < 215


def test_the_patch_sends_labels_and_the_ventricular_alarm():
    changes = [sim.Change(30, rhythm="ventricular_tachycardia", bpm=140), sim.Change(40, rhythm="sinus", bpm=70)]
    frames = link.Decoder().push(sim.VirtualDevice("patch", sim.Scenario(60, changes)).run(60)).frames
    sounded = [f for f in frames if isinstance(f.message, link.Alarm) and f.message.kind == "ventricular_tachycardia"]
    assert sounded[0].message.raised
    assert 31 < sounded[0].time_ms / 1000 < 36
    assert 45 < min(f.time_ms for f in sounded if not f.message.raised) / 1000 < 58
    labels = [(f.time_ms / 1000, f.message.label) for f in frames if isinstance(f.message, link.Beat)]
    assert {label for time, label in labels if 5 < time < 29} == {"normal"}
    assert {label for time, label in labels if 32 < time < 35} == {"ventricular"}
