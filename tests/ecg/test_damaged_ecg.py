import numpy as np
import pytest

from evaluation import datasets
from evaluation.datasets.labelled_ecg import annotated
from evaluation.synthetic.wearer import simulate
from wbs import ecg
from wbs.validation import match_beats

FS = 360
T = np.arange(90 * FS) / FS
NOISE = np.random.default_rng(0).standard_normal(len(T))


def clean_lead(source):
    if source == "simulated":
        return simulate(90, FS).ecg
    lead = annotated(datasets.folder("mitdb") / source).leads[0][900 * FS : 990 * FS]
    return lead - np.median(lead)


def during(start, end):
    return (start <= T) & (end > T)


# Each damage, and the span in which beats may differ.
DAMAGE = {
    "inverted": (lambda x: -x, (0, 0)),
    "volts": (lambda x: x / 1000, (0, 0)),
    "24-bit counts": (lambda x: np.round(16e6 - 3000 * x).astype(np.int32), (0, 0)),
    "50 Hz hum": (lambda x: x + 0.5 * np.sin(2 * np.pi * 50 * T), (0, 0)),
    "60 Hz hum": (lambda x: x + 0.5 * np.sin(2 * np.pi * 60 * T), (0, 0)),
    "wander": (lambda x: x + 3 * np.sin(2 * np.pi * 0.3 * T), (0, 0)),
    "scattered dropouts": (lambda x: np.where(NOISE > 2.8, np.nan, x), (0, 0)),
    "spike": (lambda x: np.where(during(40, 40.1), 1e4, x), (39.5, 42)),
    "spike at the start": (lambda x: np.where(during(0.2, 0.3), 1e9, x), (0, 8)),
    "noisy start": (lambda x: np.where(during(0, 10), 30 * NOISE, x), (0, 18)),
    "gain falls": (lambda x: np.where(T < 40, x, x / 10), (39.5, 47)),
    "gain falls a thousandfold": (lambda x: np.where(T < 40, x, x / 1000), (39.5, 50)),
    "gain rises": (lambda x: np.where(T < 40, x, x * 10), (39.5, 43)),
}


@pytest.mark.parametrize("source", ["simulated", "101", "109", "115", "122"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_only_the_neighborhood_is_lost(source, damage):
    x, (spoil, lost) = clean_lead(source), DAMAGE[damage]
    expected, found = (ecg.detect_beats(lead, FS)["time"] for lead in (x, spoil(x)))
    assert len(expected) > 70
    assert match_beats(found, expected, window=0.02, ignore=[lost, (-1, 0.2), (89.8, 90)]).f1 == 1


@pytest.mark.parametrize("method", ["default", "amon"])
@pytest.mark.parametrize(("value", "seconds"), [(np.nan, 0.3), (np.nan, 20), (np.inf, 2), (0.0, 2), (5.0, 20)])
def test_gap_has_no_beat_in_it_and_no_interval_across_it(method, value, seconds):
    wearer = simulate(90, FS)
    beats = ecg.detect_beats(np.where(during(40, 40 + seconds), value, wearer.ecg), FS, method=method)
    after = beats[beats["time"] > 40.03]
    assert after["time"][0] >= 40 + seconds - 0.01
    assert np.isnan(after["interval"][0])
    assert match_beats(beats["time"], wearer.beat_times, window=0.01, ignore=[(39.8, 40.2 + seconds)]).f1 == 1


@pytest.mark.parametrize("source", ["simulated", "101", "109"])
def test_clipped_peak_is_still_a_beat(source):
    x = clean_lead(source)
    expected, found = (ecg.detect_beats(lead, FS)["time"] for lead in (x, np.minimum(x, 0.5 * x.max())))
    assert match_beats(found, expected).f1 == 1


@pytest.mark.parametrize("source", ["simulated", "101", "115"])
def test_edge_of_saturation_is_not_a_trusted_beat(source):
    x = clean_lead(source)
    clean = ecg.detect_beats(x, FS)["time"]
    for start in np.arange(40, 41, 0.1):
        beats = ecg.detect_beats(np.where(during(start, 60), 5.0, x), FS)
        assert match_beats(beats["time"][beats["quality"] >= 0.5], clean).predictivity == 1


def test_standstill_is_a_long_interval_without_trusted_beats():
    x = np.where(during(30, 60), 0.01 * NOISE, simulate(90, FS).ecg)
    beats = ecg.detect_beats(x, FS)
    assert not np.any((beats["time"] > 30.1) & (beats["time"] < 60) & (beats["quality"] >= 0.5))
    assert np.isfinite(beats["interval"][1:]).all()


@pytest.mark.parametrize("method", ["default", "amon"])
@pytest.mark.parametrize("x", [[], [1.0], np.zeros(9000), np.full(9000, 3.0), np.full(9000, np.nan)])
def test_nothing_gives_nothing(method, x):
    assert len(ecg.detect_beats(x, FS, method=method)) == 0


@pytest.mark.parametrize("method", ["default", "amon"])
@pytest.mark.parametrize("seconds", [1, 3])
def test_beats_of_the_learning_period_are_reported(method, seconds):
    wearer = simulate(seconds, FS)
    np.testing.assert_allclose(ecg.detect_beats(wearer.ecg, FS, method=method)["time"], wearer.beat_times, atol=0.003)


@pytest.mark.parametrize("fs", [50, 130, 360])
@pytest.mark.parametrize(
    "color", [lambda x: x, np.cumsum, lambda x: np.round(0.3 * x)], ids=["white", "brown", "one bit"]
)
def test_an_hour_of_noise_is_hardly_ever_trusted(fs, color):
    beats = ecg.detect_beats(color(np.random.default_rng(1).standard_normal(3600 * fs)), fs)
    assert np.sum(beats["quality"] >= 0.5) <= 10


@pytest.mark.parametrize("hz", [0.3, 1.2, 16.7, 50, 60])
def test_pure_tone_is_not_trusted(hz):
    assert np.sum(ecg.detect_beats(np.sin(2 * np.pi * hz * T) + 0.001 * NOISE, FS)["quality"] >= 0.5) <= 2


def test_signal_that_dies_away_is_a_gap_and_is_learned_again():
    wearer = simulate(90, FS)
    beats = ecg.detect_beats(wearer.ecg * np.where(during(30, 50), 1e-30, 1), FS)
    after = beats[beats["time"] > 30.1]
    assert after["time"][0] >= 49.9
    assert np.isnan(after["interval"][0])
    assert match_beats(beats["time"], wearer.beat_times, window=0.01, ignore=[(29.8, 50.2)]).f1 == 1


@pytest.mark.parametrize("period", [3, 4.5, 6, 10])
def test_very_slow_beats_are_found_after_learning_from_noise(period):
    times = np.arange(3, 89, period)
    lead = 0.005 * NOISE + sum(np.exp(-0.5 * ((T - time) / 0.012) ** 2) for time in times)
    beats = ecg.detect_beats(lead, FS)
    assert match_beats(beats["time"], times).missed == 0
    assert match_beats(beats["time"][beats["quality"] >= 0.5], times).extra == 0
