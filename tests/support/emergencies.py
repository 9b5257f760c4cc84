"""Simulated wearers to whom something happens at ONSET seconds."""

from functools import cache

import numpy as np

from evaluation.synthetic.wearer import simulate
from wbs.sim._body import _waves

FS, ONSET, SECONDS = 125, 40, 120
TIME = np.arange(SECONDS * FS) / FS


def noise(sd, seed=1):
    return np.random.default_rng(seed).normal(0, sd, len(TIME))


@cache
def wearer(bpm=70, until=SECONDS, *, spo2=97, motion=0):
    """`bpm` and `spo2` hold from ONSET to `until`, and `motion` throughout."""
    return simulate(
        SECONDS,
        FS,
        bpm=lambda t: bpm if ONSET <= t < until else 70,
        spo2=lambda t: spo2 if ONSET <= t < until else 97,
        motion=motion,
    )


def spliced(signal, other, until=SECONDS, start=ONSET):
    return np.where((start <= TIME) & (until > TIME), other, signal)


def fibrillation(height=0.4, hz=5, fs=FS):
    return _waves.fibrillation(np.arange(SECONDS * fs) / fs, height, hz)


def beats_at(times, height=1.0, width=0.012):
    return noise(0.005) + sum(height * np.exp(-0.5 * ((TIME - time) / width) ** 2) for time in times)
