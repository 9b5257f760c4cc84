"""Steps that several twins share."""

import numpy as np

TRUSTED = 0.5  # the quality from which a result counts


def columns(names, rows):
    names = names.split()
    return dict(zip(names, np.reshape(np.array(rows, float), (-1, len(names))).T, strict=True))


def nearest(x):
    """Halves round up, as in the core."""
    return int(np.floor(x + 0.5))


def runs(values, length):
    """Consecutive whole runs, as rows."""
    return values[: len(values) // length * length].reshape(-1, length, *values.shape[1:])


def decimate(values, fs, lowest):
    """The means of the longest runs that leave `lowest` Hz or more, their times, and the length of a run."""
    factor = max(1, int(fs // lowest))
    means = runs(values, factor).mean(axis=1)
    return means, (factor * np.arange(len(means)) + (factor - 1) / 2) / fs, factor


def spans(mask):
    """The start and end of each stretch of True."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def vertex(before, middle, after):
    """The offset, of half a step at most, and the height of the extreme of the parabola through three values."""
    curvature = (before - middle) + (after - middle)
    offset = min(max((before - after) / (2 * curvature), -0.5), 0.5) if curvature else 0.0
    return offset, middle + offset * (after - before) / 4


def catmull_rom(values, fs, lowest):
    """The decimated signal as a function of time. It is NaN beyond the ends."""
    means, times, factor = decimate(values, fs, lowest)
    means = np.r_[np.nan, means, np.nan]

    def at(seconds):
        whole, x = np.divmod((seconds - times[0]) * fs / factor, 1)
        a, b, c, d = (means.take(whole.astype(int) + k, mode="clip") for k in range(4))
        return b + x / 2 * (c - a + x * (2 * a - 5 * b + 4 * c - d + x * (3 * (b - c) + d - a)))

    return at
