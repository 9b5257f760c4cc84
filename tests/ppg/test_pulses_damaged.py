from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import butter, lfilter

from evaluation import datasets
from evaluation.synthetic.wearer import simulate
from wbs import ppg
from wbs.validation import match_beats

FS = 300
TIME = np.arange(60 * FS) / FS
NOISE = np.random.default_rng(0).standard_normal(len(TIME))
CLEAN = simulate(60, FS).ppg + 0.005 * NOISE


@cache
def patients():
    return [datasets.load(record)[0]["PPG"][70 * FS : 130 * FS] for record in datasets.records("capnobase")]


def during(start, end, value, signal=CLEAN):
    return np.where((start <= TIME) & (end > TIME), value, signal)


# Each gives the damaged signal, from one with a swing of 1, and the seconds in which pulses may be lost.
DAMAGE = {
    "nanoamperes": (lambda x: 1e-11 * x, (0, 0)),
    "24-bit counts upside down": (lambda x: np.round(16e6 - 5000 * x).astype(np.uint32), (0, 0)),
    "50 Hz mains": (lambda x: x + 0.3 * np.sin(2 * np.pi * 50 * TIME), (0, 0)),
    "60 Hz mains": (lambda x: x + 0.3 * np.sin(2 * np.pi * 60 * TIME), (0, 0)),
    "one NaN": (lambda x: during(20, 20.001, np.nan, x), (19, 21)),
    "gap": (lambda x: during(20, 30, np.nan, x), (19, 31)),
    "saturation": (lambda x: during(20, 30, 5, x), (19, 32)),
    "spike": (lambda x: during(20, 20.1, 1e6, x), (19, 22)),
    "spike at the start": (lambda x: during(0, 0.01, 1e12, x), (0, 8)),
    "noisy start": (lambda x: during(0, 10, 20 * NOISE, x), (0, 15)),
    "gain falls": (lambda x: during(20, 60, x / 20, x), (19, 25)),
    "gain rises": (lambda x: during(20, 60, x * 20, x), (19, 25)),
    "offset steps": (lambda x: during(20, 60, x + 100, x), (19, 22)),
}


def assert_loses_only_the_neighborhood(signal, kind):
    damage, lost = DAMAGE[kind]
    clean, damaged = (ppg.detect_pulses(x, FS)["time"] for x in (signal, damage(signal)))
    assert match_beats(damaged, clean, window=0.03, ignore=[(0, 1), lost, (59, 60)]).f1 == 1


@pytest.mark.parametrize("kind", DAMAGE)
def test_only_the_neighborhood_is_lost(kind):
    assert_loses_only_the_neighborhood(CLEAN, kind)


@pytest.mark.parametrize("kind", DAMAGE)
def test_only_the_neighborhood_is_lost_in_patients(kind):
    for signal in patients():
        assert_loses_only_the_neighborhood(signal / np.ptp(signal), kind)


def test_short_input():
    assert [len(ppg.detect_pulses(CLEAN[:n], FS)) for n in (0, 1, 20, 2 * FS, 4 * FS)] == [0, 0, 0, 2, 4]


@pytest.mark.parametrize("value", [np.nan, np.inf, 0.0, 5.0])
@pytest.mark.parametrize("seconds", [1.2, 2.2, 10])
def test_no_pulse_in_and_no_interval_across_lost_signal(value, seconds):
    pulses = ppg.detect_pulses(during(20, 20 + seconds, value), FS)
    assert not np.any((pulses["time"] > 20.1) & (pulses["time"] < 20 + seconds))
    assert np.nanmax(pulses["interval"]) < 1


def test_a_clipped_peak_is_still_a_pulse():
    clipped = ppg.detect_pulses(np.minimum(CLEAN, 0.7), FS)
    assert match_beats(clipped["time"], ppg.detect_pulses(CLEAN, FS)["time"], window=0.05, ignore=[(59, 60)]).f1 == 1
    assert ppg.usable_share(clipped, 60) > 0.9


def test_no_pulse_is_made_up_when_the_heart_stops():
    times = ppg.detect_pulses(during(20, 60, 0.005 * NOISE + CLEAN[20 * FS]), FS)["time"]
    assert 19 < times.max() < 20.2


@pytest.mark.parametrize(("color", "share"), [("white", 0), ("brown", 0), ("pulse band", 0), ("smooth", 0.02)])
def test_an_hour_of_noise_is_not_trusted(color, share):
    white = np.random.default_rng(1).standard_normal(3600 * 50)
    shaping = {"white": ([1], [1]), "brown": ([1], [1, -1]), "smooth": butter(4, 3, fs=50)}
    noise = lfilter(*shaping.get(color, butter(2, [0.5, 4], "band", fs=50)), white)
    assert np.mean(ppg.detect_pulses(noise, 50)["quality"] >= 0.5) <= share


@pytest.mark.parametrize("hz", [5.5, 8, 12, 60])
def test_hum_is_not_trusted(hz):
    assert ppg.usable_share(ppg.detect_pulses(np.sin(2 * np.pi * hz * TIME), FS), 60) == 0


@given(st.lists(st.floats(width=32), min_size=1, max_size=40), st.integers(1, 30), st.sampled_from([20, 99.9]))
def test_garbage_gives_a_well_formed_table(values, hold, fs):
    pulses = ppg.detect_pulses(np.resize(np.repeat(values, hold), 3000), fs)
    assert np.all(np.diff(pulses["time"]) > 0)
    assert np.all((pulses["foot"] >= 0) & (pulses["foot"] <= pulses["time"]) & (pulses["time"] < 3000 / fs))
    assert np.all((pulses["amplitude"] > 0) & (pulses["quality"] >= 0) & (pulses["quality"] <= 1))
