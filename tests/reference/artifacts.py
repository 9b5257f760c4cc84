"""Motion level and Widrow canceling, on signals without gaps."""

import numpy as np
from scipy.signal import bilinear, butter, lfilter

from tests.reference.common import nearest, runs

TAPS = 4


def _band(reference, fs):
    """The reference from 0.3 to 8 Hz, what its level is relative to, and the level from which it moves."""
    reference = np.reshape(reference, (len(reference), -1))
    quick = lfilter(*butter(1, 0.3, "high", fs=fs), reference - reference[0], axis=0)
    band = lfilter(*butter(1, 8, fs=fs), quick, axis=0)
    return (band, (reference - quick)[:, 0], 0.001) if reference.shape[1] == 1 else (band, np.ones(len(band)), 0.03)


def detect_motion(reference, fs):
    (band, unit, threshold), length = _band(reference, fs), nearest(fs)
    level = np.sqrt(runs(np.sum(band**2, axis=1), length).mean(axis=1)) / runs(unit, length)[:, -1]
    start = np.arange(len(level)) * length / fs
    return {"start": start, "end": start + length / fs, "level": level, "moving": level > threshold}


def cancel_motion(ppg, fs, reference):
    band, unit, threshold = _band(reference, fs)
    step = 2 / fs
    power = lfilter([step], [1, step - 1], np.sum(band**2, axis=1))
    share = np.clip(np.sqrt(power) / unit / threshold - 1, 0, 1)
    corner = 2 * fs * np.tan(np.pi * 2.5 / fs)
    taps = [band]
    while len(taps) < TAPS:
        taps.append(lfilter(*bilinear([-1, corner], [1, corner], fs), taps[-1], axis=0))

    weights, level, swing, repeats, cleaned = np.zeros(TAPS * band.shape[1]), ppg[0], 0, 0, ppg.copy()
    for n, x in enumerate(np.hstack(taps)):
        repeats = repeats + 1 if n and ppg[n] == ppg[n - 1] else 0
        if repeats >= 0.25 * fs:
            continue
        centered, limit = ppg[n] - level, 8 * swing
        if abs(centered) > limit:  # a jump, which the level follows at once
            swing = swing + limit / fs if swing else abs(centered)
            level, centered = ppg[n], 0
        swing += (abs(centered) - swing) / fs
        explained = weights @ x
        if share[n]:
            weights += share[n] * step * (centered - explained) / (TAPS * power[n] + x @ x) * x
        artifact = share[n] * min(max(explained, -limit), limit)
        level += step * (centered - artifact)
        cleaned[n] -= artifact
    return cleaned
