"""Pulse detection on a whole, gapless signal whose pulses point up.

It leaves out the special cases: clipped peaks, peaks that never come, steep baselines, hum and a pulse that stops.
"""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.signal import argrelmax
from scipy.stats import skew


def smoothed(ppg, fs):
    """Times and values at the working rate."""
    factor = max(1, int(fs // 100))
    means = np.mean(ppg[: len(ppg) // factor * factor].reshape(-1, factor), axis=1)
    times = (np.arange(len(means)) * factor + (factor - 1) / 2) / fs
    lags = np.arange(-12, 13) * factor / fs
    window = np.where(abs(lags) < 0.06, np.cos(np.pi * lags / 0.12) ** 2, 0)
    kept = slice(None, None, 2 if fs >= 100 else 1)
    return times[kept], np.convolve(np.pad(means, 12, "edge"), window / window.sum(), "valid")[kept]


def points_up(ppg, fs):
    return skew(np.diff(smoothed(ppg, fs)[1])) > 0


def _candidates(t, y):
    def slope(before, after):
        return (np.interp(t + after, t, y) - np.interp(t - before, t, y)) / (before + after)

    reach = round(0.04 / (t[1] - t[0])) * (t[1] - t[0])
    steepness = slope(reach, reach)
    strength = steepness - slope(0.75, 0.25)
    tops = [i for i in argrelmax(steepness)[0] if strength[i] > 0]
    times = [
        t[i] + (t[1] - t[0]) * np.roots(np.polyder(np.polyfit([-1, 0, 1], steepness[i - 1 : i + 2], 2)))[0]
        for i in tops
    ]
    return np.array(times), strength[tops]


def _upstrokes(times, strengths):
    chosen, previous = [], 0.0
    for time, strength in zip(times, strengths, strict=True):
        lag = times - time
        earlier, recent = (
            strengths[(lag >= a) & (lag < b)].max(initial=0)
            for a, b in [(-6, -3.6), (-2.2, 0.6 if time > 1.6 else 2.2 - time)]
        )
        usual = min(recent, earlier) if time >= 6 else recent
        typical = np.median(np.diff(chosen[-6:])) if len(chosen) > 3 else 0.8
        since = time - chosen[-1] if chosen else np.inf
        early = since < 0.7 * typical
        following = np.argmax(strengths * ((lag >= 0) & (lag < 0.6)))
        bars = [
            strengths[abs(lag) < 0.22].max(),
            (0.35 if early else 0.2) * usual,
            min(previous, 1.5 * usual) * (0.7 if early and since < 0.48 else 0.45 if since < 0.45 else 0),
            0.6 * strengths[following] * (since + lag[following] < 1.4 * typical),
        ]
        if strength >= max(bars):
            chosen.append(time)
            previous = strength
    return np.array(chosen)


def _landmarks(curve, upstroke):
    before, after = upstroke - np.arange(0, 0.3, 0.001), upstroke + np.arange(0, 0.35, 0.001)
    ripple = 0.01 * curve(upstroke, 1)

    def extreme(times, heights):
        return times[np.argmax(heights[np.cumsum(heights < np.maximum.accumulate(heights) - ripple) == 0])]

    trough, peak = extreme(before, -curve(before)), extreme(after, curve(after))
    rise = np.linspace(trough, peak, 200)
    steepest = rise[np.argmax(curve(rise, 1))]
    return peak, steepest - (curve(steepest) - curve(trough)) / curve(steepest, 1), curve(peak) - curve(trough)


def _qualities(t, y, upstrokes):
    shapes = np.diff(np.interp(upstrokes[:, None] + np.linspace(-0.2, 0.36, 15), t, y))
    alike = np.corrcoef(shapes)
    intervals = np.diff(upstrokes, prepend=np.nan)
    qualities, mean, regularity = [0.0], 0.84, 0.0
    for n in range(1, len(upstrokes)):
        likeness = alike[n, max(0, n - 2) : n].max()
        mean += {1: 0.5, 2: 0.375}.get(n, 0.25) * (max(likeness, 0.5) - mean)
        regularity += ((abs(intervals[n] - intervals[n - 1]) < 0.12 * intervals[n]) - regularity) / 4
        qualities.append(0.5 + 2.5 * (min(likeness + 0.05, mean) - 0.9 + 0.1 * regularity))
    return np.clip(qualities, 0, 1)


def detect_pulses(ppg, fs):
    t, y = smoothed(ppg, fs)
    upstrokes = _upstrokes(*_candidates(t, y))
    curve = CubicSpline(t, y)
    time, foot, amplitude = np.transpose([_landmarks(curve, upstroke) for upstroke in upstrokes])
    return {"time": time, "foot": foot, "amplitude": amplitude, "quality": _qualities(t, y, upstrokes)}
