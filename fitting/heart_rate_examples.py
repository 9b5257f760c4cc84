"""Labeled examples for fitting the heart-rate tracker: recordings, variants of them, and noise."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.signal import butter, lfilter, sosfiltfilt

from evaluation import datasets
from evaluation.datasets.heart_rates import load_resting, load_treadmill

Floats = NDArray[np.float64]

# Seconds by which each set's separate ECG recorder runs ahead of its PPG. Fitting to the
# published times would teach the tracker to guess the future.
ECG_LEADS = {"spc2015": 0.0, "bami1": 2.0, "bami2": 1.0}


@dataclass(frozen=True)
class Example:
    """Signals as (n, channels), and the true rate at window centers (NaN for noise)."""

    ppg: Floats
    motion: Floats | None
    fs: float
    centers: Floats
    bpm: Floats

    def hastened(self, speed: float) -> "Example":
        """The same samples played `speed` times as fast."""
        return replace(self, fs=self.fs * speed, centers=self.centers / speed, bpm=self.bpm * speed)


def treadmill(dataset: str) -> Iterator[Example]:
    """The records of one exercise set, with the published timing."""
    for record in datasets.records(dataset):
        ppg, acc, fs, ends, bpm = load_treadmill(record)
        yield Example(ppg, acc, fs, ends - 4, bpm)


def resting() -> Iterator[Example]:
    """The CapnoBase records in which the rater marked no PPG artifact."""
    for ppg, fs, ends, bpm in load_resting():
        yield Example(ppg[::3, None], None, fs / 3, ends - 4, bpm)


def variants(real: Example, donors: list[Example], rng: np.random.Generator) -> Iterator[Example]:
    """Other rates, other sensors and worse motion, so that the fit is not to one treadmill."""
    donor = donors[rng.integers(len(donors))]
    if real.motion is None:
        for low, high in ((32, 55), (150, 230)):
            yield real.hastened(rng.uniform(low, high) / np.median(real.bpm))
        yield _shaken(real, donor, rng).hastened(rng.uniform(55, 150) / np.median(real.bpm))
        return
    yield real.hastened(rng.uniform(0.75, 0.95))
    yield real.hastened(rng.uniform(1.03, 1.2))
    yield _shaken(real, donor, rng).hastened(rng.uniform(0.7, 1.1))
    ppg = real.ppg[:, [rng.integers(real.ppg.shape[1])]]
    if rng.random() < 0.25:
        ppg = np.hstack([ppg, rng.normal(size=ppg.shape)])  # a sensor that has lost contact
    axes = rng.permutation(3)[: rng.integers(4)]
    motion = real.motion[:, axes] if len(axes) else None
    yield replace(real, ppg=ppg, motion=motion).hastened(rng.uniform(0.85, 1.15))


def synthetic(donors: list[Example], rng: np.random.Generator) -> Example:
    """A pulse of any rate with strong harmonics, at rest or shaken, with one sudden change."""
    fs = 50.0
    t = np.arange(0, 160, 1 / fs)
    before, after = np.exp(rng.uniform(np.log(30), np.log(225), 2))
    bpm = np.where(t < rng.uniform(60, 300), before, after)
    bpm *= 1 + 0.02 * _wander(t, 20, rng) + rng.uniform(0, 0.04) * _wander(t, 2, rng)
    cycles = np.cumsum(bpm) / 60 / fs
    ppg = rng.uniform(0, 1.5) * np.sin(2 * np.pi * rng.uniform(0.15, 0.4) * t)
    ppg += rng.uniform(0, 0.4) * rng.normal(size=len(t))
    for harmonic in range(1, 6):
        # A slow pulse is short beside its period, which makes its harmonics strong.
        height = np.minimum(45 / bpm, 0.85) ** (harmonic - 1) * rng.uniform(0.6, 1.3)
        ppg += height * np.sin(2 * np.pi * harmonic * cycles + rng.uniform(0, 2 * np.pi))
    centers = np.arange(4.0, 157, 2)
    example = Example(ppg[:, None], None, fs, centers, _mean_bpm(centers, t, cycles))
    return example if rng.random() < 0.6 else _shaken(example, donors[0], rng)


def noise(donor: Example, rng: np.random.Generator) -> Example:
    """A sensor that sees no pulse: white to brown noise, still or carried about."""
    hiss = rng.normal(size=(round(80 * donor.fs), rng.integers(1, 4)))
    ppg = lfilter([1], [1, -rng.choice([0, 0.9, 0.97, 1])], hiss, axis=0)
    if rng.random() < 0.4:
        ppg = _pulse_band(ppg, donor.fs)
    still = Example(ppg, None, donor.fs, np.zeros(1), np.full(1, np.nan))
    if rng.random() < 0.6:
        return still
    carried = _shaken(still, donor, rng)
    return replace(carried, ppg=carried.ppg - rng.uniform(0, 1) * still.ppg)


def swung(rng: np.random.Generator, *, pulse: bool) -> Example:
    """A pulse or mere noise, with a faithfully measured swing or with unrelated motion."""
    fs = 25.0
    t = np.arange(0, 60, 1 / fs)
    ppg = lfilter([1], [1, -rng.choice([0, 0.9, 1])], rng.normal(size=(len(t), rng.choice([1, 1, 2, 3]))), axis=0)
    ppg /= _pulse_band(ppg, fs).std()
    cycles = np.cumsum(rng.uniform(45, 190) * (1 + 0.03 * _wander(t, 4, rng))) / 60 / fs
    if pulse:
        ppg = rng.uniform(0, 0.3) * ppg + sum(np.sin(2 * np.pi * h * cycles) / h**1.5 for h in (1, 2, 3))[:, None]
    turns = 2 * np.pi * rng.uniform(0.7, 3) * t + _wander(t, 8, rng)
    waves = np.column_stack([wave(h * turns) / h**1.5 for h in (1, 2, 3) for wave in (np.sin, np.cos)])
    motion = waves @ rng.normal(0, 0.4, (6, rng.choice([1, 2, 3, 3])))
    artifact = motion @ rng.normal(size=motion.shape[1])
    artifact = (artifact + rng.uniform(0, 0.08) * artifact**2 / artifact.std()) / artifact.std()
    if rng.random() < 0.4:
        motion = rng.normal(size=motion.shape)
    else:
        ppg += np.exp(rng.uniform(0, 1.5 if pulse else 5)) * artifact[:, None]
    centers = np.arange(4.0, 57, 2)
    return Example(ppg, motion, fs, centers, _mean_bpm(centers, t, cycles) * (1 if pulse else np.nan))


def _mean_bpm(centers: Floats, t: Floats, cycles: Floats) -> Floats:
    return np.asarray((np.interp(centers + 4, t, cycles) - np.interp(centers - 4, t, cycles)) * 60 / 8)


def _wander(t: Floats, seconds: float, rng: np.random.Generator) -> Floats:
    knots = np.arange(0, t[-1] + seconds, seconds)
    return np.asarray(np.interp(t, knots, rng.normal(size=len(knots))))


def _pulse_band(x: Floats, fs: float) -> Floats:
    return np.asarray(sosfiltfilt(butter(2, [0.5, 4], "band", fs=fs, output="sos"), x, axis=0))


def _shaken(example: Example, donor: Example, rng: np.random.Generator) -> Example:
    """Add another person's arm movement, and jolts, through a drifting, nonlinear coupling."""
    assert donor.motion is not None
    fs, n = example.fs, len(example.ppg)
    t = np.arange(n) / fs
    borrowed = np.arange(len(donor.motion))
    where = (t * rng.uniform(0.6, 1.2) + rng.uniform(0, 700)) * donor.fs % len(borrowed)
    arm = np.column_stack([np.interp(where, borrowed, axis) for axis in donor.motion.T])
    jolts = 0.15 * np.sqrt(fs) * np.maximum(_wander(t, 15, rng), 0)[:, None]
    arm = _pulse_band(arm + jolts * rng.normal(size=(n, 3)), fs)

    def coupled() -> Floats:
        total = 0.15 * _pulse_band((arm @ rng.normal(size=3)) ** 2, fs) / arm.std()
        for axis in arm.T:
            gain = rng.normal() + 0.4 * _wander(t, 6, rng)
            total += gain * np.roll(axis, int(rng.uniform(0, 0.2) * fs))
        return np.asarray(total)

    artifact = np.column_stack([coupled() for _ in example.ppg.T])
    artifact += artifact[:, :1].copy()
    artifact *= rng.uniform(1, 3.7) / artifact.std(0)
    height = np.median(np.abs(_pulse_band(example.ppg, fs)), axis=0)
    if example.motion is not None:
        motion = arm + example.motion
    elif rng.random() < 0.5:
        motion = arm
    else:  # a reference photodiode, which sees a little of the pulse too
        motion = (artifact + rng.uniform(0, 0.15) * example.ppg / height)[:, :1]
    return replace(example, ppg=example.ppg + height * artifact, motion=motion)
