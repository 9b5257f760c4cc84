"""Motion that no sensor tells of must give no reading, and fibrillation must not pass for it."""

import numpy as np
import pytest

import wbs
from evaluation.synthetic.wearer import simulate
from tests.support.recordings import recording
from wbs.sim import Change, Scenario

FS = 50
RUN = simulate(240, FS, bpm=lambda t: 70 if t < 80 else 125, motion=lambda t: 0 if t < 80 else 2.5, motion_hz=2.7)
SECONDS = np.arange(len(RUN.ir))[:, None] / FS


@pytest.mark.parametrize(
    "sensor",
    [
        {},
        {"acc": np.where(SECONDS < 70, RUN.acc, np.nan)},
        {"acc": np.where(SECONDS < 110, RUN.acc, np.nan)},
        {"acc": np.where(SECONDS < 70, RUN.acc, RUN.acc[70 * FS])},
    ],
    ids=["none", "lost at rest", "lost in motion", "stuck"],
)
def test_a_stride_gives_no_wrong_reading(sensor):
    analysis = wbs.analyze(recording(FS, red=RUN.red, ir=RUN.ir, **sensor))
    found, rates = analysis.summary, analysis.tables["heart_rate"]
    rates = rates[rates["quality"] >= 0.5]
    resting = rates["bpm"][rates["end"] <= 70]
    assert len(resting) >= 6
    assert resting == pytest.approx(70, abs=3)
    assert rates["bpm"][rates["start"] >= 90] == pytest.approx(125, abs=5)
    assert found["fibrillation"]["count"] == 0
    assert found["spo2"]["min"] == pytest.approx(97, abs=2)
    assert found["heart_rate"] is None
    assert any(note.startswith("No mean heart rate") for note in found["notes"])
    assert "pulse" in found["zones"]["seconds"]


def test_the_tracker_coasts_through_brief_gaps():
    analysis = wbs.analyze(recording(FS, ir=RUN.ir, acc=np.where(SECONDS % 20 < 18, RUN.acc, np.nan)))
    assert np.isfinite(analysis.tables["heart_rate"]["bpm"]).all()
    assert analysis.summary["heart_rate"] == pytest.approx((70 + 2 * 125) / 3, abs=3)


def test_pulses_shifted_by_a_lesser_swing_are_no_fibrillation():
    walk = simulate(120, FS, bpm=125, motion=0.8)
    assert len(wbs.hrv.detect_fibrillation(wbs.ppg.detect_pulses(walk.ir, FS)))
    assert not len(wbs.analyze(recording(FS, ir=walk.ir)).tables.get("fibrillation", ()))


@pytest.mark.parametrize("bpm", [60, 95, 130])
def test_fibrillation_is_found_in_a_lone_ppg(bpm):
    changes = (Change(60, rhythm="atrial_fibrillation", bpm=bpm), Change(180, rhythm="sinus", bpm=70))
    signals = wbs.sim.record("ring", Scenario(240, changes)).signals
    analysis = wbs.analyze(wbs.Recording([signal for signal in signals if signal.kind == "ir"]))
    (episode,) = analysis.tables["fibrillation"].tolist()
    assert episode == pytest.approx((60, 180), abs=30)
    (unscreened,) = wbs.hrv.detect_fibrillation(analysis.tables["pulses"]).tolist()
    assert episode == pytest.approx(unscreened, abs=20)  # the screen doubts the first pulses after a change
    assert any("weak beats" in note for note in analysis.summary["notes"])
