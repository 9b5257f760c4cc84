import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import wbs
from tests.support.chunking import assert_identical, chunk_sizes, stream_through
from tests.support.recordings import recording
from wbs import hrv
from wbs.analysis._spans import overlap
from wbs.sim import Change, Scenario, Wearer


def sinus(count, mean=0.85, swing=0.04, breath=4.3):
    jitter = np.random.default_rng(count).normal(0, 0.01, count)
    return mean * (1 + swing * np.sin(2 * np.pi * np.arange(count) / breath) + jitter)


def chaos(count, mean=0.6):
    return mean * np.exp(np.random.default_rng(count).normal(0, 0.22, count))


PAROXYSM = np.cumsum(np.concatenate([sinus(400), chaos(500), sinus(700)]))


def test_a_paroxysm_is_dated_to_within_a_few_beats():
    (episode,) = hrv.detect_fibrillation(PAROXYSM)
    assert episode["start"] == pytest.approx(PAROXYSM[399], abs=6)
    assert episode["end"] == pytest.approx(PAROXYSM[899], abs=3)


@pytest.mark.parametrize("mean", [0.4, 0.7, 1.0])
def test_fibrillation_at_any_rate(mean):
    times = np.cumsum(chaos(600, mean))
    assert overlap(hrv.detect_fibrillation(times), times, times).mean() > 0.95


@pytest.mark.parametrize(
    "intervals",
    [
        sinus(600),
        sinus(600, 1.1, swing=0.15),
        sinus(600) * np.tile([0.6, 1.4], 300),
        sinus(600) * np.tile([1, 0.6, 1.4], 200),
        sinus(600) * np.tile([1, 1, 1, 1, 1, 1, 1, 1, 0.6, 1.4], 60),
        sinus(600) * np.linspace(1.2, 0.4, 600),
        sinus(600, 0.3),
        np.full(600, 0.8),
        np.empty(0),
        chaos(5),
    ],
    ids=[
        "sinus",
        "deep breathing",
        "bigeminy",
        "trigeminy",
        "ectopy",
        "exercise",
        "200 bpm",
        "paced",
        "empty",
        "short",
    ],
)
def test_other_rhythms_give_no_episode(intervals):
    assert not len(hrv.detect_fibrillation(np.cumsum(intervals)))


def test_a_dozen_odd_beats_begin_no_episode_and_a_dozen_even_ones_end_none():
    assert not len(hrv.detect_fibrillation(np.cumsum(np.concatenate([sinus(100), chaos(12), sinus(100)]))))
    assert len(hrv.detect_fibrillation(np.cumsum(np.concatenate([chaos(100), np.full(14, 0.6), chaos(101)])))) == 1


def test_doubtful_beats_are_no_evidence_and_end_an_episode():
    times = np.cumsum(chaos(600))
    doubtful = (times > 100) & (times < 200)
    first, second = hrv.detect_fibrillation(pd.DataFrame({"time": times, "quality": np.where(doubtful, 0.2, 1)}))
    assert first["end"] == pytest.approx(100, abs=2)
    assert second["start"] == pytest.approx(200, abs=8)


def test_the_stream_tells_an_episode_while_it_lasts():
    detector = hrv.FibrillationDetector()
    assert not len(detector.push(PAROXYSM[:440]))
    assert detector.active
    assert len(detector.push(PAROXYSM[440:])) == 1
    assert not detector.active


@given(sizes=chunk_sizes)
def test_chunking_changes_nothing(sizes):
    assert_identical(stream_through(hrv.FibrillationDetector(), sizes, PAROXYSM), hrv.detect_fibrillation(PAROXYSM))


def test_variability_is_withheld_during_it():
    windows = hrv.variability(PAROXYSM)
    assert np.isfinite(windows["rmssd"]).tolist() == [True, False, False, True, True]


def test_an_analysis_withholds_cuffless_pressure_during_it():
    scenario = Scenario(300, [Change(0, bpm=70), Change(150, bpm=85, rhythm="atrial_fibrillation")])
    worn = Wearer(scenario, 125).step(300 * 125, "ecg", "ir", "scg")
    signals = recording(125, ecg=worn["ecg"], ppg=worn["ir"], scg=worn["scg"])
    transit = wbs.analyze(signals).tables["transit"]
    profile = wbs.bp.calibrate(wbs.bp.pair_readings(transit, [70], [120], [80], window=100))
    analysis = wbs.analyze(signals, profile=profile)
    pressure = analysis.tables["cuffless"]
    assert analysis.summary["fibrillation"]["burden"] == pytest.approx(0.5, abs=0.05)
    assert "irregular_rhythm" in analysis.tables["events"]["kind"]
    assert np.isfinite(transit["pat"][transit["start"] > 160]).any()
    assert np.isfinite(pressure["systolic"][pressure["end"] < 140]).mean() > 0.9
    assert np.isnan(pressure["systolic"][pressure["start"] > 160]).all()
