"""The waves a to e of the mean pulse of each 10 s, from a PPG whose pulses point up and its table of pulses."""

import numpy as np

from tests.reference.common import TRUSTED, catmull_rom, columns, nearest, vertex

STEP, FOOT, POINTS, REACH = 0.01, 20, 81, 6  # the grid of a pulse, and the reach of the Gaussian on it


def _curvatures(ppg, fs, pulses):
    """Of each pulse, through a Gaussian of 15 ms."""
    shapes = catmull_rom(ppg, fs, 50)(pulses["foot"][:, None] + STEP * (np.arange(POINTS) - FOOT))
    lags = STEP * np.arange(-REACH, REACH + 1)
    x = (lags / 0.015) ** 2
    kernel = (x - 1) * np.exp(-x / 2)
    kernel[REACH] -= kernel.sum()
    kernel /= kernel @ lags**2 / 2
    return np.array([np.convolve(shape, kernel, "valid") for shape in shapes]) / pulses["amplitude"][:, None]


def _waves(curves, interval):
    """The heights of a to e, and the quality."""
    noise = np.sqrt(np.mean((curves[::2].mean(axis=0) - curves[1::2].mean(axis=0)) ** 2)) / 2
    curve = np.pad(curves.mean(axis=0), REACH)

    def after_foot(seconds):
        return FOOT + nearest(seconds / STEP)

    def extreme(sign, first, last):
        x = sign * curve
        return max((i for i in range(first, last + 1) if x[i - 1] < x[i] >= x[i + 1]), key=x.take, default=None)

    a = extreme(1, after_foot(-0.1), after_foot(0.06))
    troughs = range(a + 1, after_foot(0.2) + 1) if a and curve[a] > 0 else []
    b = next((i for i in troughs if 0 > curve[i] <= curve[i + 1]), None)
    if not b:
        return *[np.nan] * 5, 0
    pace = min(np.sqrt(interval), 1.1)
    e = extreme(1, max(b + 1, after_foot(0.24 * pace)), after_foot(min(0.45 * pace, 0.7 * interval)))
    c = e and extreme(1, b + 1, e - 1)
    d = c and extreme(-1, c + 1, e - 1)
    if not d or curve[c] - curve[d] < 2 * noise:
        c = d = None
    heights = [vertex(*curve[i - 1 : i + 2])[1] if i else np.nan for i in (a, b, c, d, e)]
    return *heights, max(0, 1 - 10 * noise / heights[0])


def second_derivative(ppg, fs, pulses):
    elapsed = np.nancumsum(pulses["interval"])
    settled = elapsed - np.maximum.accumulate(elapsed * np.isnan(pulses["interval"])) >= 1.5
    curves, length, rows = _curvatures(ppg, fs, pulses), nearest(10 * fs), []
    usable = settled & (pulses["quality"] >= TRUSTED) & np.isfinite(curves).all(axis=1)
    for window in range(len(ppg) // length):
        inside = usable & (pulses["foot"] * fs // length == window)
        found = _waves(curves[inside], pulses["interval"][inside].mean()) if inside.sum() >= 4 else [np.nan] * 5 + [0]
        a, b, c, d, e, quality = found
        span = window * length / fs, (window + 1) * length / fs
        rows.append((*span, a, b, c, d, e, b / a, (b - c - d - e) / a, min(quality, 0.4) if fs < 49.5 else quality))
    return columns("start end a b c d e b_a aging_index quality", rows)
