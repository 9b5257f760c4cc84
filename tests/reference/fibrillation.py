"""Atrial fibrillation as runs of intervals that resemble no recent run."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view


def evidence(intervals, threshold=0.048):
    """For each interval; 0 for the first six."""
    logs = np.log(intervals)
    runs = sliding_window_view(logs, 3)
    result = np.zeros(len(logs))
    for i in range(4, len(runs)):
        earlier = runs[max(i - 16, 0) : i]
        distance = np.abs(earlier - runs[i]).mean(axis=1).min() + 0.004
        usual = threshold * np.exp(logs[i - 4 : i + 3].mean()) / 0.75 * np.cbrt(16 / len(earlier))
        result[i + 2] = np.clip(np.log(distance / usual), -0.8, 0.5)
    return result


def fibrillating(times):
    """For each interval. The state turns where the running total has an extreme that it leaves far enough."""
    total = np.append(0, np.cumsum(evidence(np.diff(times))))
    total[1:] += 6  # the head start
    states = np.zeros(len(times) - 1, bool)
    state, extreme = False, 0
    for i in range(1, len(total)):
        departure = (total[extreme] - total[i]) if state else (total[i] - total[extreme])
        if departure <= 0:
            extreme = i
        elif departure > (16 if state else 8) + 1e-9:
            state = not state
            states[extreme:] = state
            extreme = i
    return states
