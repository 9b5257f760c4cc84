import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from evaluation.synthetic.wearer import simulate
from tests.support.chunking import assert_identical, chunk_sizes, stream_through
from wbs import ecg
from wbs.validation import match_beats

METHODS = ["default", "amon"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("fs", [50, 128, 219.9, 360, 4000])
def test_finds_the_true_beats_at_any_rate(method, fs):
    wearer = simulate(30, fs, motion=1, noise=0.02)
    beats = ecg.detect_beats(wearer.ecg, fs, method=method)
    np.testing.assert_allclose(beats["time"], wearer.beat_times, atol=0.003 if fs > 50 else 0.005)
    np.testing.assert_allclose(beats["interval"], np.diff(beats["time"], prepend=np.nan), atol=1e-6)
    np.testing.assert_allclose(beats["sample"], beats["time"] * fs, atol=0.5001)
    assert method == "amon" or (beats["quality"] >= 0.5).all()


@pytest.mark.parametrize(
    "wearer",
    [
        {"bpm": 25},
        {"bpm": 40},
        {"bpm": 180},
        {"bpm": 240},
        {"t_height": 1.5},
        {"t_height": -1.0},
        {"qrs_width": 0.2},
        {"noise": 0},
    ],
    ids=str,
)
def test_unusual_hearts(wearer):
    simulated = simulate(60, 250, **wearer)
    beats = ecg.detect_beats(simulated.ecg, 250)
    assert match_beats(beats["time"], simulated.beat_times, window=0.01, ignore=[(59.9, 60)]).f1 == 1
    assert np.mean(beats["quality"] >= 0.5) > 0.9


def test_pacing_spikes_are_not_extra_beats():
    wearer = simulate(60, 500, qrs_width=0.16)
    for lead_time in (0.06, 0.22):  # ventricular and atrial
        wearer.ecg[np.round((wearer.beat_times - lead_time) * 500).astype(int)] += 2
    assert match_beats(ecg.detect_beats(wearer.ecg, 500)["time"], wearer.beat_times, window=0.08).f1 == 1


def test_wide_beats_among_narrow_ones_are_unusual():
    narrow, wide = simulate(60, 250), simulate(60, 250, qrs_width=0.2)
    ectopic = np.arange(len(narrow.beat_times)) % 7 == 6
    near = (np.abs(np.arange(60 * 250)[:, None] / 250 - narrow.beat_times[ectopic]) < 0.12).any(axis=1)
    assert ecg.detect_beats(np.where(near, -wide.ecg, narrow.ecg), 250)["unusual"].tolist() == ectopic.tolist()


def test_irregular_rhythm():
    rng = np.random.default_rng(0)
    wearer = simulate(120, 250, bpm=lambda _: 60 / rng.uniform(0.3, 1.4), noise=0.04)
    assert match_beats(ecg.detect_beats(wearer.ecg, 250)["time"], wearer.beat_times, window=0.01).f1 == 1


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("order", "CF")
def test_each_of_12_leads_is_detected_as_if_alone(method, order):
    leads = np.array([simulate(20, 250, bpm=50 + 10 * lead, seed=lead).ecg for lead in range(12)]).T.copy(order)
    leads[1000:1100, 3], leads[2000:3000, 7], leads[:, 10] = np.nan, 1.0, np.nan
    together = ecg.detect_beats(leads, 250, method=method)
    alone = [ecg.detect_beats(lead.copy(), 250, method=method) for lead in leads.T]
    assert [channel for channel, beats in enumerate(alone) if len(beats) < 10] == [10]
    for channel, beats in enumerate(alone):
        beats["channel"] = channel
    assert_identical(together, np.concatenate(alone))


@pytest.mark.parametrize("fs", [74, 75, 110, 125, 165, 219.9, 360])
@pytest.mark.parametrize("steps", [3, 10, 1000])
def test_long_and_short_blocks_find_the_same_peaks_among_equal_values(fs, steps):
    wearer = simulate(40, fs, noise=0.1)
    x = np.round(steps * wearer.ecg * np.linspace(0.5, 3, len(wearer.ecg)))
    detector = ecg.BeatDetector(fs)
    in_short_blocks = [detector.push(x[first : first + 20]) for first in range(0, len(x), 20)]
    whole = ecg.detect_beats(x, fs)
    assert len(whole) > 10
    assert_identical(np.concatenate([*in_short_blocks, detector.flush()]), whole)


@pytest.mark.parametrize("method", METHODS)
@given(sizes=chunk_sizes, fs=st.sampled_from([50, 219, 360, 1000.5]), seed=st.integers(0, 1000))
def test_chunking_changes_nothing_even_in_damaged_signal(method, sizes, fs, seed):
    rng = np.random.default_rng(seed)
    x = simulate(20, fs, noise=rng.choice([0.01, 0.3]), seed=seed).ecg
    for value in (np.nan, np.nan, np.inf, 0.3, 1e12):
        first = rng.integers(len(x))
        x[first : first + round(fs * 10 ** rng.uniform(-2.5, 0.5))] = value
    whole = ecg.detect_beats(x, fs, method=method)
    assert_identical(stream_through(ecg.BeatDetector(fs, method=method), sizes, x), whole)
    assert (np.diff(whole["time"]) > 0).all()
    assert (
        (whole["quality"] >= 0) & (whole["quality"] <= 1) & (whole["sample"] >= 0) & (whole["sample"] < len(x))
    ).all()


@pytest.mark.parametrize(
    ("fs", "noise", "longest"), [(50, 0.01, 0.5), (128, 0.01, 0.5), (360, 0.01, 0.5), (360, 0.3, 2)]
)
def test_latency(fs, noise, longest):
    x, detector = simulate(30, fs, noise=noise).ecg, ecg.BeatDetector(fs)
    delays = [n / fs - time for n in range(len(x)) for time in detector.push(x[n : n + 1])["time"] if time > 5]
    assert len(delays) > 20
    assert max(delays) <= longest


@pytest.mark.parametrize("fs", [49.9, 4001, 0, np.nan])
def test_other_rates_are_refused(fs):
    with pytest.raises(ValueError, match="from 50 to 4000 Hz"):
        ecg.detect_beats(np.zeros(10), fs)


def test_unknown_method_is_refused():
    with pytest.raises(ValueError, match="'default' or 'amon'"):
        ecg.BeatDetector(250, method="pan")


def test_flushed_stream_takes_no_more():
    detector = ecg.BeatDetector(250)
    detector.flush()
    with pytest.raises(ValueError, match="flushed"):
        detector.push(np.zeros(10))
