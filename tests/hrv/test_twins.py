"""Every column of the rhythm stages against tests/reference. Tolerances cover float32 rounding alone."""

import numpy as np
import pytest

from evaluation.datasets.rhythms import rhythms
from evaluation.features.fibrillation import STEPS
from tests.reference import fibrillation, variability
from tests.reference.compare import assert_same
from tests.support.excerpts import excerpt
from wbs import ecg, hrv


def table(times, quality=1.0, unusual=False):
    columns = np.broadcast_arrays(times, np.diff(times, prepend=np.nan), quality, unusual)
    return np.rec.fromarrays(columns, names="time,interval,quality,unusual")


def restless():
    """Stretches of any rate and scatter, with pauses, lost signal, and beats that are doubtful or of another shape."""
    rng = np.random.default_rng(0)
    means, scatters = rng.uniform(0.3, 1.6, 60), rng.choice([0.02, 0.02, 0.04, 0.06, 0.2], 60)
    parts = [m * rng.lognormal(0, s, rng.integers(40, 400)) for m, s in zip(means, scatters, strict=True)]
    intervals = np.concatenate(parts)
    intervals[rng.integers(len(intervals), size=120)] = rng.uniform(2, 4.5, 120)
    intervals[rng.integers(len(intervals), size=30)] = rng.uniform(15, 50, 30)
    # Midway between the limits of the detector's steps, which float32 and float64 would now and then round apart.
    intervals = np.exp(np.round(np.log(intervals) * STEPS) / STEPS)
    return table(np.cumsum(intervals), rng.uniform(0.49, 1, len(intervals)), rng.random(len(intervals)) < 0.01)


def broken():
    """Fibrillation from the first beat of each stretch, with long intervals in it and about half a minute between."""
    rng = np.random.default_rng(1)
    intervals = rng.lognormal(0, 0.55, (40, 60))
    intervals[:, 0] = rng.uniform(22, 45, 40)
    return table(np.cumsum(intervals))


def paroxysms():
    """The dither keeps intervals of whole samples from landing exactly on a limit."""
    times = next(each for each in rhythms("afdb") if each.name == "04936").beats["time"][:12000]
    return table(times + np.random.default_rng(0).uniform(0, 0.002, len(times)))


SERIES = {
    "restless": restless,
    "broken": broken,
    "paroxysms": paroxysms,
    **{name: lambda name=name: ecg.detect_beats(*excerpt("mitdb", name, 0)) for name in ("101", "116", "220", "201")},
    **{
        f"{name} classified": lambda name=name: ecg.classify_beats(*excerpt("mitdb", name, 0))
        for name in ("201", "209")
    },
}


@pytest.mark.parametrize("source", ["restless", "broken", "paroxysms", "201", "201 classified"])
def test_fibrillation(source):
    beats = SERIES[source]()
    episodes, _ = fibrillation.follow(beats)
    assert len(episodes["start"])
    assert_same(hrv.detect_fibrillation(beats), episodes, start=1e-5, end=1e-5)  # dates are sums of float32


@pytest.mark.parametrize(("source", "window"), [*((source, 300.0) for source in SERIES), ("restless", 30.0)])
def test_variability(source, window):
    beats = SERIES[source]()
    shares = dict.fromkeys(("mean_nn", "sdnn", "rmssd", "pnn50", "sd1", "sd2", "quality"), 1e-4)
    shares |= dict.fromkeys(("lf", "hf", "lf_hf"), 1e-3)
    twin = variability.variability(beats, window)
    assert_same(hrv.variability(beats, window=window), twin, start=1e-6, end=1e-6, **shares, relative=shares)
