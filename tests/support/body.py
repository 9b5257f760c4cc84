"""Acceleration of a simple body, in g. Upright is along z."""

import numpy as np

from wbs.sim._body._waves import stride

UP = (0, 0, 1)


def still(seconds, fs, gravity=UP):
    return np.asarray(gravity, float) + np.random.default_rng(0).normal(0, 0.004, (round(seconds * fs), 3))


def gait(seconds, fs, cadence=110, bounce=0.3):
    """A bounce with a harmonic for each step, and an arm swing for each two."""
    acc = still(seconds, fs)
    swing, lift = stride(cadence / 60 * np.arange(len(acc)) / fs)
    acc[:, 0] += bounce * swing
    acc[:, 2] += bounce * lift
    return acc
