"""Gait, posture and rest, on whole arrays without gaps."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal


def _runs(values, length):
    return values[: len(values) // length * length].reshape(-1, length, *values.shape[1:])


def _decimated(acc, fs):
    factor = max(int(fs // 20), 1)
    return _runs(acc, factor).mean(axis=1), fs / factor


def _likeness(window, stride):
    lags = [lag for lag in range(1, len(window)) if abs(lag - stride) <= max(1, stride / 10)]
    pairs = [(window[:-lag], window[lag:]) for lag in lags]
    return max(a @ b / np.linalg.norm(a) / np.linalg.norm(b) for a, b in pairs)


def activity(acc, fs):
    """Level and cadence of each window. The cadence is NaN without gait."""
    acc, fs = _decimated(acc, fs)
    size = np.linalg.norm(acc, axis=1)
    swing = signal.sosfilt(signal.butter(2, 0.7, "high", fs=fs, output="sos"), size - size[0])
    slow = signal.sosfilt(signal.butter(4, 3.5, fs=fs, output="sos"), swing)
    hop = int(2 * fs + 0.5)
    swings, slows = (sliding_window_view(values, 3 * hop)[::hop] for values in (swing, slow))
    levels, slow_levels = (np.sqrt(np.mean(windows**2, axis=1)) for windows in (swings, slows))
    hz = np.fft.rfftfreq(8192, 1 / fs)
    cadences = np.full(len(levels), np.nan)
    hard = slow_levels > 0.4
    for i in np.flatnonzero((slow_levels >= 0.08) & (slow_levels**2 >= np.where(hard, 0.3, 0.48) * levels**2)):
        band = (hz >= (1.6 if hard[i] else 1.25)) & (hz <= 3.7)
        step_hz = hz[np.argmax(band * np.abs(np.fft.rfft(slows[i], 8192)))]
        if step_hz >= 2.5 and slow_levels[i] <= 0.35:
            continue
        under_way = i > 0 and np.isfinite(cadences[i - 1])
        if _likeness(slows[i], 2 * fs / step_hz) > (0.25 if under_way else 0.55):
            cadences[i] = 60 * step_hz
    return levels, cadences


def vertical(acc, fs, upright):
    acc, fs = _decimated(acc, fs)
    return _runs(acc, int(2 * fs)).mean(axis=1) @ upright / np.linalg.norm(upright)


def excess(acc, fs, quiescent=None):
    acc, fs = _decimated(acc, fs)
    seconds = _runs(acc, int(fs + 0.5))
    base = np.linalg.norm(seconds.mean(axis=1), axis=1) if quiescent is None else quiescent
    peaks = np.linalg.norm(seconds, axis=2).max(axis=1) - base
    return np.array([peaks[max(i - 9, 0) : i + 1].mean() for i in range(len(peaks))])
