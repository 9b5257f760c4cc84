import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

import wbs
from wbs import alarms, bp, ppg
from wbs.sim import Change, Scenario, Wearer, record

NAMES = ("ecg", "scg", "red", "ir", "reference", "chest", "ambient", "acc", "trunk_acc", "temperature", "cuff", "beats")
EVENTFUL = Scenario(
    100,
    [
        Change(5, over=10, bpm=150, motion=1, bounce=0.3),
        Change(25, rhythm="atrial_fibrillation"),
        Change(32.5, fall=5),
        Change(40, rhythm="ventricular_fibrillation", contact="loose"),
        Change(60, rhythm="sinus", contact="off"),
    ],
)


def test_samples_depend_on_neither_steps_nor_other_sensors():
    def run(sizes, names):
        wearer, parts = Wearer(EVENTFUL, 250), []
        for size in sizes:
            wearer.set_cuff(pump=1, valve=0.1, leak=0.05)
            parts.append(wearer.step(size, *names))
        return {name: np.concatenate([part[name] for part in parts]).tobytes() for name in names}

    whole = run([20_000], NAMES)
    assert run(np.diff([0, 0, 1, 8, 8191, 8192, 8192, 8200, 17_000, 20_000]), NAMES) == whole
    for name in NAMES:
        assert run([20_000], [name])[name] == whole[name]


def test_time_can_pass_unread_and_the_rate_does_not_change_the_body():
    skipping = Wearer(EVENTFUL, 500)
    skipping.step(18_000)
    late, whole = skipping.step(2000, "beats")["beats"], Wearer(EVENTFUL, 50).step(2000, "beats")["beats"]
    assert len(late) > 5
    assert late.tobytes() == whole[-len(late) :].tobytes()
    assert not np.isin(Wearer(EVENTFUL, 50, seed=1).step(2000, "beats")["beats"]["time"], whole["time"]).any()


def test_no_seam_shows_between_stretches():
    arterial = Wearer("rest", 4000).step(80_000, "arterial")["arterial"]
    assert np.abs(np.diff(arterial)).max() < 0.2
    assert (arterial.min(), arterial.max()) == pytest.approx((78, 122), abs=1)


def test_memory_stays_level():
    wearer, held = Wearer("rest", 50), []
    tracemalloc.start()
    for _ in range(8):
        wearer.step(8192, "ecg")
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[-1] < held[1] + 15_000


@pytest.mark.parametrize("rhythm", ["asystole", "ventricular_fibrillation"])
def test_an_arrest_stops_every_pulse_until_it_ends(rhythm):
    wearer = Wearer(Scenario(90, [Change(0, rhythm=rhythm, breath_depth=0), Change(60, rhythm="sinus")]), 100)
    seen = wearer.step(5900, "ir", "arterial", "beats")
    assert not len(seen["beats"])
    assert seen["ir"].std() < 2e-4 * seen["ir"].mean()
    assert seen["arterial"][-1] == pytest.approx(15, abs=0.1)
    assert np.isnan(wearer.truth(30)["bpm"][0])
    assert len(wearer.step(3100, "beats")["beats"]) == pytest.approx(35, abs=1)


@pytest.mark.parametrize(
    ("name", "time", "pat", "pep"),
    [
        ("cycling", 100, 150.39, 81.15),
        ("cycling", 560, 115.37, 65),
        ("tilt", 100, 149.49, 69.48),
        ("tilt", 400, 144.81, 75.42),
    ],
)
def test_the_patch_measures_the_papers_table(name, time, pat, pep):
    wearer = Wearer(name, 250)
    wearer.step(250 * time)
    seen = wearer.step(250 * 30, "ecg", "scg", "chest")
    windows = bp.transit_times(seen["ecg"], seen["chest"], 250, scg=seen["scg"])
    assert [1000 * np.nanmedian(windows[key]) for key in ("pat", "pep")] == pytest.approx([pat, pep], abs=3)


def test_transit_and_vibration_follow_pressure_unless_stated():
    before, after = Wearer(Scenario(9, [Change(5, systolic=160, diastolic=100)]), 50).truth([0, 9])
    assert after["ptt"] < 0.8 * before["ptt"]
    assert after["sa"] == pytest.approx(1.5 * before["sa"])


def test_a_move_cuts_short_the_one_before():
    scenario = Scenario(60, [Change(10, over=40, bpm=110), Change(30, over=10, bpm=50)])
    assert Wearer(scenario, 50).truth([10, 30, 35, 50])["bpm"] == pytest.approx([70, 90, 70, 50])


def test_the_night_dips():
    truth = Wearer("day", 1).truth(np.arange(0, 86400, 60))
    asleep = truth["tilt"] == 90
    assert 0.1 < 1 - truth["systolic"][asleep].mean() / truth["systolic"][~asleep].mean() < 0.2


def test_the_cuff_answers_to_pump_valve_and_leak():
    wearer = Wearer("rest", 50)

    def after(seconds, **settings):
        wearer.set_cuff(**settings)
        return wearer.step(50 * seconds, "cuff")["cuff"][-1]

    top = after(10, pump=1, valve=0)
    assert top == pytest.approx(170, abs=1)
    assert after(10, pump=0) == pytest.approx(top, abs=1)
    assert after(10, leak=0.1) == pytest.approx(top / np.e, abs=3)
    assert after(4, valve=1) == pytest.approx(0, abs=0.2)


def test_the_cuff_device_gives_readings():
    cuff = wbs.analyze(record("cuff", "rest")).summary["cuff"]
    assert cuff["count"] == 2
    assert [cuff["systolic"], cuff["diastolic"]] == pytest.approx([120, 80], abs=8)


def test_lamps_flicker_at_twice_the_mains_and_not_in_the_leds_light():
    wearer = Wearer(Scenario(2, [Change(0, ambient=50)], mains_hz=60), 1000)
    assert np.abs(np.fft.rfft(wearer.ambient(np.arange(1000) / 1000)))[1:].argmax() + 1 == 120
    assert np.array_equal(wearer.step(999, "ir")["ir"], Wearer("rest", 1000).step(999, "ir")["ir"])


def test_a_removed_device_cools():
    assert wbs.analyze(record("wrist", "removed", fs=100)).summary["wear"]["taken_off"] > 0.7


def test_the_tracker_keeps_a_pulse_that_leaks_into_a_still_reference():
    seen = Wearer("rest", 100).step(6000, "ir", "reference")
    rates = ppg.heart_rate(seen["ir"], 100, motion=seen["reference"])
    assert rates["bpm"] == pytest.approx(70, abs=3)
    assert rates["quality"].min() > 0.5


def test_the_reference_excuses_a_moving_ring():
    seen = Wearer("office", 100).step(60_000, "red", "ir", "reference")
    assert alarms.detect(100, red=seen["red"], ir=seen["ir"])
    assert alarms.detect(100, **seen) == []


@pytest.mark.parametrize(("name", "kind"), [("desaturation", "low_spo2"), ("removed", "no_signal")])
def test_the_reference_does_not_silence_a_still_ring(name, kind):
    assert kind in wbs.analyze(record("ring", name)).summary["alarms"]["kinds"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Wearer("rest", float("nan")), "1 to 4000"),
        (lambda: Wearer("rest", 50, seed=-1), "seed"),
        (lambda: Wearer("rest", 50).step(-1), "step back"),
        (lambda: Wearer("rest", 50).step(1, "eeg"), "the sensors are ecg"),
        (lambda: Wearer("rest", 50).set_cuff(pump=2), "pump must be"),
        (lambda: record("watch", "rest"), "the devices are ring"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_simulator_loads_no_detector():
    code = "import sys, wbs.sim; wbs.sim.record('wrist', 'fall'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"wbs._core", "wbs.ecg", "wbs.ppg", "wbs.bp", "wbs.motion", "wbs.dsp"} & set(loaded)


def test_light_handiwork_is_no_lost_signal_for_a_ring():
    wearer, monitor = Wearer("day", 100), alarms.Monitor(100)
    wearer.step(8100 * 100)
    assert monitor.push(**wearer.step(300 * 100, "red", "ir", "reference")) == []


def test_a_loose_ring_is_a_lost_signal():
    (alarm,) = alarms.detect(100, **Wearer("loose", 100).step(230 * 100, "red", "ir", "reference"))
    assert (alarm.kind, alarm.end) == ("no_signal", pytest.approx(230, abs=1))
    assert 120 < alarm.start < 140
