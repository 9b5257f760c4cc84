"""Acceleration of a simple body, in g. Upright is along z."""

import numpy as np

UP = (0, 0, 1)


def still(seconds, fs, gravity=UP):
    return np.asarray(gravity, float) + np.random.default_rng(0).normal(0, 0.004, (round(seconds * fs), 3))


def gait(seconds, fs, cadence=110, bounce=0.3):
    """A bounce with a harmonic for each step, and an arm swing for each two."""
    acc = still(seconds, fs)
    phase = 2 * np.pi * cadence / 60 * np.arange(len(acc)) / fs
    acc[:, 0] += bounce * np.sin(phase / 2)
    acc[:, 2] += bounce * (np.sin(phase) + 0.25 * np.sin(2 * phase + 1))
    return acc
