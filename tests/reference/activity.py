"""Gait, posture and rest, from three axes without gaps."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal

from tests.reference.common import decimate, nearest, runs, vertex

SEARCH_STEP, FASTEST = 0.05, 3.7  # Hz


def _decimated(acc, fs):
    means, _, factor = decimate(acc, fs, 20)
    return means, np.linalg.norm(means, axis=1), fs / factor


def _is_plausible(sizes):
    return (sizes.mean(axis=1) > 0.5) & (sizes.mean(axis=1) < 4)


def _windows(count, hop, length, fs):
    return {"start": np.arange(count) * hop / fs, "end": (np.arange(count) * hop + length) / fs}


def _autocorrelation(window, stride):
    lags = np.flatnonzero(abs(np.arange(len(window)) - stride) <= max(1, stride / 10))
    pairs = [(window[:-lag], window[lag:]) for lag in lags]
    return max(a @ b / np.sqrt((a @ a) * (b @ b)) for a, b in pairs)


def _strongest_hz(window, fs, slowest):
    hz = slowest + SEARCH_STEP * np.arange(-1, round((FASTEST - slowest) / SEARCH_STEP) + 2)
    power = np.abs(np.exp(-2j * np.pi * np.outer(hz, np.arange(len(window)) / fs)) @ window) ** 2
    best = 1 + power[1:-1].argmax()
    return np.clip(hz[best] + SEARCH_STEP * vertex(*power[best - 1 : best + 2])[0], slowest, FASTEST)


def activity(acc, fs):
    _, size, fs = _decimated(acc, fs)
    swing = signal.sosfilt(signal.butter(2, 0.7, "high", fs=fs, output="sos"), size - size[0])
    slow = signal.sosfilt(signal.butter(4, 3.5, fs=fs, output="sos"), swing)
    hop = nearest(2 * fs)
    sizes, swings, slows = (sliding_window_view(values, 3 * hop)[::hop] for values in (size, swing, slow))
    levels, slow_levels = (np.sqrt(np.mean(windows**2, axis=1)) for windows in (swings, slows))
    levels[~_is_plausible(sizes)] = np.nan
    cadences = np.full(len(levels), np.nan)
    hard = slow_levels > 0.4
    for i in np.flatnonzero((slow_levels >= 0.08) & (slow_levels**2 >= np.where(hard, 0.3, 0.48) * levels**2)):
        step_hz = _strongest_hz(slows[i], fs, 1.6 if hard[i] else 1.25)
        if step_hz >= 2.5 and slow_levels[i] <= 0.35:
            continue
        under_way = i > 0 and np.isfinite(cadences[i - 1])
        if _autocorrelation(slows[i], 2 * fs / step_hz) > (0.25 if under_way else 0.55):
            cadences[i] = 60 * step_hz
    found = {"level": levels, "cadence": cadences, "aerobic": np.isfinite(cadences)}
    return found | _windows(len(levels), hop, sizes.shape[1], fs)


def posture(acc, fs, upright):
    acc, size, fs = _decimated(acc, fs)
    length, least = int(2 * fs), 0.4
    vertical = runs(acc, length).mean(axis=1) @ upright / np.linalg.norm(upright)
    vertical[~_is_plausible(runs(size, length))] = np.nan
    found = {"vertical": vertical, "upright": vertical >= least, "lying": vertical < least}
    return found | _windows(len(vertical), length, length, fs)


def rest(acc, fs, quiescent=None):
    acc, size, fs = _decimated(acc, fs)
    length = nearest(fs)
    base = np.linalg.norm(runs(acc, length).mean(axis=1), axis=1) if quiescent is None else quiescent
    peaks, recent, excess = runs(size, length).max(axis=1) - base, [], []
    for peak, plausible in zip(peaks, _is_plausible(runs(size, length)), strict=True):
        recent = [*recent, peak][-10:] if plausible else []
        excess.append(sum(recent) / len(recent) if recent else np.nan)
    table = _windows(len(peaks), length, length, fs) | {"excess": excess, "still": np.abs(excess) <= 0.1}
    return table | {"rested": table["end"] - np.maximum.accumulate(table["end"] * ~table["still"]) >= 180}
