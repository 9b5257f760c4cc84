"""Atrial fibrillation as runs of intervals that resemble no recent run."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tests.reference.common import TRUSTED, columns

RUN, LAGS, FEWEST_LAGS, THRESHOLD = 3, 16, 4, 0.048
HEAD_START, TO_BEGIN, TO_END = 6, 8, 16


def usable_intervals(beats):
    """The interval that ends at each beat, or NaN unless both of its beats are trusted and of the usual shape."""
    trusted = (beats["quality"] >= TRUSTED) & ~beats["unusual"]
    usable = trusted & np.roll(trusted, 1) & np.isfinite(beats["interval"])
    return np.where(usable, np.diff(beats["time"], prepend=np.nan), np.nan)


def evidence(intervals):
    """For each interval; NaN for the first few."""
    logs = sliding_window_view(np.r_[np.full(RUN + LAGS - 1, np.nan), np.log(intervals)], RUN + LAGS)
    runs = sliding_window_view(logs, RUN, axis=1)
    distances = np.abs(runs[:, :-1] - runs[:, -1:]).mean(axis=2)
    lags = np.isfinite(distances).sum(axis=1)
    usual = THRESHOLD * np.exp(logs[:, -7:].mean(axis=1)) / 0.75 * np.cbrt(LAGS / np.maximum(lags, 1))
    excess = np.log((np.fmin.reduce(distances, axis=1) + 0.004) / usual)
    return np.where(lags >= FEWEST_LAGS, np.clip(excess, -0.8, 0.5), np.nan)


def follow(beats):
    """The episodes, and whether one is known to be under way at each beat. This is Page's test."""
    times, intervals = beats["time"], usable_intervals(beats)
    counted = np.flatnonzero(intervals <= 3)
    episodes, known = [], np.zeros(len(times), bool)
    for series in np.split(counted, np.flatnonzero(np.diff(times[counted]) > 30) + 1):
        active, total, since, onset = False, HEAD_START, times[series[0] - 1], np.nan
        for i, weight in zip(series, evidence(intervals[series]), strict=True):
            if np.isnan(weight):
                continue
            since = since if total > 0 else times[i - 1]
            total = max(total + (-weight if active else weight), 0)
            if total > (TO_END if active else TO_BEGIN):
                episodes += [(onset, since)] * active
                active, total, onset = not active, 0, since
                known[i:] = active
        episodes += [(onset, times[series[-1]])] * active
        known[times > times[series[-1]] + 30] = False
    return columns("start end", episodes), known
