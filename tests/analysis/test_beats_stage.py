import numpy as np
import pytest

import wbs
from evaluation.synthetic.wearer import simulate
from tests.support.ectopic import CALM, spelled
from tests.support.recordings import recording
from wbs.sim import Change, Scenario

FS = 250
REST = simulate(120, FS)


def fibrillation(seconds):
    scenario = Scenario(seconds, (Change(0, rhythm="atrial_fibrillation", bpm=90),))
    return wbs.sim.Wearer(scenario, FS).step(FS * seconds, "ecg")["ecg"]


def test_the_beats_go_on_when_a_lead_drops_out():
    first, second = REST.ecg.copy(), -0.7 * REST.ecg
    first[30 * FS : 50 * FS], second[70 * FS : 110 * FS] = np.nan, 0
    analysis = wbs.analyze(recording(FS, ir=REST.ir, ecg_a=first, ecg_b=second))
    beats = analysis.tables["beats"]
    np.testing.assert_allclose(beats["time"], REST.beat_times, atol=0.02)
    assert set(beats["channel"][(beats["time"] > 31) & (beats["time"] < 49)]) == {2}
    assert set(beats["channel"][(beats["time"] > 71) & (beats["time"] < 109)]) == {1}
    assert analysis.summary["ectopy"]["pauses"] == 0


def test_leads_may_differ_in_rate_and_length():
    signals = [*recording(FS, ecg_a=REST.ecg[: 50 * FS]).signals, *recording(FS / 2, ecg_b=REST.ecg[::2]).signals]
    analysis = wbs.analyze(wbs.Recording(signals))
    beats = analysis.tables["beats"]
    np.testing.assert_allclose(beats["time"], REST.beat_times, atol=0.02)
    np.testing.assert_allclose(beats["sample"] / np.array([FS, FS / 2])[beats["channel"]], beats["time"], atol=0.005)
    assert analysis.tables["hourly"]["end"].tolist() == [120]


@pytest.mark.parametrize(
    ("count", "notes"),
    [(12, []), (14, ["Beats and alarms come from 12 channels of a kind, so not from ecg_12, ecg_13."])],
)
def test_leads_past_the_twelfth_are_named(count, notes):
    leads = {f"ecg_{i}": REST.ecg[: 20 * FS] for i in range(count)}
    assert wbs.analyze(recording(FS, **leads)).summary["notes"] == notes


@pytest.mark.parametrize(
    ("ecg", "rhythm"),
    [
        (REST.ecg[: 30 * FS], "normal"),
        (REST.ecg[: 9 * FS], "normal"),
        (REST.ecg[: 9 * FS - 10], None),
        (fibrillation(60), "fibrillation"),
        (simulate(30, FS, bpm=135).ecg, "other"),
        (spelled("NNNNNNNN" + "NNNV" * 10)[0][:, 0], "other"),
        (spelled(CALM.join([CALM, "V", "VV", "VVVVV", CALM]))[0], "other"),
        (np.random.default_rng(0).standard_normal(30 * FS), None),
    ],
    ids=["sinus", "9 s", "under 9 s", "fibrillation", "fast", "ectopic", "one run", "noise"],
)
def test_the_prevailing_rhythm(ecg, rhythm):
    leads = {f"ecg_{i}": lead for i, lead in enumerate(np.atleast_2d(ecg.T))}
    assert wbs.analyze(recording(FS, **leads)).summary["rhythm"] == rhythm


def test_no_beat_is_premature_in_fibrillation():
    analysis = wbs.analyze(recording(FS, ecg=(ecg := fibrillation(120))))
    ((start, end),) = analysis.tables["fibrillation"].tolist()
    alone, beats = wbs.ecg.classify_beats(ecg, FS), analysis.tables["beats"]
    inside = (beats["time"] > start) & (beats["time"] < end)
    assert "S" in alone["label"][inside]
    assert "S" not in beats["label"][inside]
    assert analysis.tables["hourly"]["fibrillation"][0] == pytest.approx(analysis.summary["fibrillation"]["burden"])


def test_ventricular_beats_move_neither_variability_nor_qt():
    calm, ectopic = (
        wbs.analyze(recording(FS, ecg=spelled(letters)[0][:, 0])) for letters in ("N" * 200, "NNNNNNNNNV" * 20)
    )
    assert ectopic.summary["ectopy"]["ventricular"] == 20
    assert ectopic.tables["waves"]["unusual"].tolist() == (ectopic.tables["beats"]["label"] == "V").tolist()
    for topic, key in [("variability", "rmssd"), ("variability", "sdnn_overall"), ("intervals", "qt")]:
        assert ectopic.summary[topic][key] == pytest.approx(calm.summary[topic][key], abs=0.003)


def test_the_overall_sdnn_takes_in_slow_changes():
    wearer = simulate(900, 100, bpm=lambda t: 60 + t / 30)
    found = wbs.analyze(recording(100, ecg=wearer.ecg)).summary["variability"]
    assert found["sdnn_overall"] == pytest.approx(np.diff(wearer.beat_times).std(ddof=1), rel=0.01)
    assert found["sdnn"] < found["sdnn_overall"] / 2
