"""Motion level and Widrow canceling, on signals without gaps or jumps."""

import numpy as np
from scipy.signal import bilinear, butter, lfilter


def _band_and_unit(reference, fs):
    """The reference from 0.3 to 8 Hz, and what its level is relative to."""
    reference = np.reshape(reference, (len(reference), -1))
    quick = lfilter(*butter(1, 0.3, "high", fs=fs), reference - reference[0], axis=0)
    unit = (reference - quick)[:, 0] if reference.shape[1] == 1 else np.ones(len(reference))
    return lfilter(*butter(1, 8, fs=fs), quick, axis=0), unit


def motion_levels(reference, fs):
    band, unit = _band_and_unit(reference, fs)
    ends = np.arange(round(fs), len(band) + 1, round(fs))
    return np.array([np.sqrt(np.sum(band[end - round(fs) : end] ** 2) / round(fs)) / unit[end - 1] for end in ends])


def cancel_motion(ppg, fs, reference, threshold):
    band, unit = _band_and_unit(reference, fs)
    step = 2 / fs
    power = lfilter([step], [1, step - 1], np.sum(band**2, axis=1))
    share = np.clip(np.sqrt(power) / unit / threshold - 1, 0, 1)
    corner = 2 * fs * np.tan(np.pi * 2.5 / fs)
    taps = [band]
    for _ in range(3):
        taps.append(lfilter(*bilinear([-1, corner], [1, corner], fs), taps[-1], axis=0))

    weights, bias, cleaned = np.zeros(4 * band.shape[1]), ppg[0], np.empty(len(ppg))
    for n, x in enumerate(np.hstack(taps)):
        artifact = weights @ x
        cleaned[n] = ppg[n] - share[n] * artifact
        weights += share[n] * step * (ppg[n] - bias - artifact) * x / (4 * power[n] + x @ x + 1e-30)
        bias += step * (cleaned[n] - bias)
    return cleaned
