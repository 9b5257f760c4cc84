"""An ECG with the beats that a string of letters asks for. The classifier was not fitted to these shapes."""

from itertools import pairwise

import numpy as np

from evaluation.datasets import Array

# Each wave is a bell: its time from the beat and its SD in seconds, and its height in mV.
_P_WAVE = (-0.17, 0.022, 0.13)
_NARROW = [(-0.026, 0.008, -0.1), (0, 0.01, 1), (0.027, 0.009, -0.22), (0.26, 0.05, 0.28)]
_WAVES = {
    "N": [_P_WAVE, *_NARROW],
    "S": [(-0.13, 0.018, -0.08), *_NARROW],
    "L": [(-0.2, 0.022, 0.13), (0, 0.02, 0.9), (0.05, 0.02, 0.75), (0.3, 0.06, -0.3)],  # left bundle branch block
    "R": [_P_WAVE, (0, 0.011, 0.9), (0.06, 0.025, -0.45), (0.29, 0.05, 0.25)],  # right
    "V": [(-0.05, 0.02, 0.2), (0, 0.03, -1.4), (0.27, 0.065, 0.55)],
    "P": [(0, 0.03, -1.1), (0.06, 0.025, -0.4), (0.3, 0.065, 0.45)],
    "|": [],  # a pacing spike that the heart does not answer
}
_EARLY = 0.62  # of the sinus interval
_SPIKE_LEAD = 0.07  # s before the beat
_SPIKE_HEIGHT = 3.0  # mV


def ecg_of(letters: str, fs: float, *, bpm: float = 70, spike: float = 0.001, seed: int = 0) -> tuple[Array, Array]:
    """The lead in mV and each letter's time. `spike` is the width of a pacing pulse in seconds.

    S and V come early, and V has a compensatory pause. A sample holds its interval's mean of the pulse.
    """
    rng, sinus = np.random.default_rng(seed), 60 / bpm
    shares = [_EARLY if letter in "SV" else 2 - _EARLY if before == "V" else 1 for before, letter in pairwise(letters)]
    times = 0.5 + np.cumsum([0, *(sinus * np.array(shares) * rng.lognormal(0, 0.012, len(shares)))])
    t = np.arange(round((times[-1] + 0.7) * fs)) / fs
    ecg = 0.008 * rng.standard_normal(len(t)) + 0.05 * np.sin(2 * np.pi * 0.25 * t)
    for letter, time in zip(letters, times, strict=True):
        near = slice(*np.searchsorted(t, [time - 0.4, time + 0.6]))
        since = t[near] - time
        for center, deviation, height in _WAVES[letter]:
            ecg[near] += height * np.exp(-0.5 * ((since - center) / deviation) ** 2)
        if letter in "P|":
            covered = np.clip(since + _SPIKE_LEAD + 1 / fs, 0, spike) - np.clip(since + _SPIKE_LEAD, 0, spike)
            ecg[near] += _SPIKE_HEIGHT * fs * covered
    return ecg, times
