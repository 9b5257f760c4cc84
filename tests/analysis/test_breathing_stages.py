import numpy as np
import pytest

import wbs
from evaluation.synthetic.wearer import simulate
from tests.support.recordings import recording
from wbs.report._section import sections


def lines(analysis):
    return {line.label: line for section in sections(analysis) for line in section.lines()}


def test_a_pause_and_its_desaturation_are_reported():
    wearer = simulate(
        300, 100, breath_depth=lambda t: float(not 150 <= t < 180), spo2=lambda t: 88 if 170 <= t < 200 else 97
    )
    analysis = wbs.analyze(recording(100, red=wearer.red, ir=wearer.ir))
    events = analysis.tables["events"]
    events = events[np.isin(events["kind"], ["breathing_pause", "desaturation"])]
    assert events["kind"].tolist() == ["breathing_pause", "desaturation"]
    np.testing.assert_allclose(events[["start", "end"]].tolist(), [(150, 180), (170, 200)], atol=4)
    assert analysis.summary["desaturations"]["seconds_below_90"] == pytest.approx(30, abs=6)
    assert analysis.summary["desaturations"]["index"] is None
    shown = lines(analysis)
    assert shown["Breathing"].value == "15"
    assert all("simulation only" in shown[label].detail for label in ("Breathing pauses", "Pulse wave b/a"))


def test_motion_is_neither_breathing_nor_a_pause():
    wearer = simulate(300, 50, motion=lambda t: 0.6 * (80 < t < 200))
    tables = wbs.analyze(recording(50, ir=wearer.ir, acc=wearer.acc)).tables
    for table in (tables["respiration"], tables["second_derivative"]):
        assert not table["quality"][(table["start"] > 80) & (table["end"] < 200)].any()
    assert len(tables["breathing_pauses"]) == 0


def test_noise_gives_no_reading():
    analysis = wbs.analyze(recording(50, ppg=np.random.default_rng(0).normal(size=10000)))
    assert lines(analysis)["Breathing"].value is None
    assert analysis.summary["breathing"]["pauses"] is analysis.summary["second_derivative"]["b_a"] is None


@pytest.mark.parametrize(("fs", "scale", "even"), [(0.5, 1, False), (0.25, 1, True), (1, 0.01, True), (1000, 1, True)])
def test_an_oximeters_own_values_are_used(fs, scale, even):
    times = np.arange(1800 * fs) / fs
    values = scale * np.where((times % 600 >= 300) & (times % 600 < 340), 88, 96)
    signal = wbs.Signal("SpO2", "spo2", values, **({"fs": fs} if even else {"times": times}))
    found = wbs.analyze(wbs.Recording([signal])).summary["desaturations"]
    assert (found["source"], found["count"], found["seconds_below_90"]) == ("readings", 3, 120)
    assert found["index"] == pytest.approx(6, abs=0.02)
