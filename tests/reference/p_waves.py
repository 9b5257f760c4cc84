"""The PR interval, from the 56 steps of 8 ms that end at each QRS onset."""

import numpy as np
from scipy.signal import detrend

from tests.reference.common import vertex

RATE, LAST = 125, 55
STEPS = np.arange(LAST + 1)


def humps(x):
    return x - (x.take(STEPS - 8, mode="clip") + x.take(STEPS + 8, mode="clip")) / 2


def pr_of(x, mean, first, peak):
    hump, start = humps(mean), max(peak - 16, 0)
    rise = (x + mean)[start : peak + 1]
    depth = np.sign(hump[peak]) * (np.linspace(rise[0], rise[-1], len(rise)) - rise)
    deepest = np.argmax(depth)
    onset, height = start + deepest, abs(hump[peak])
    if height <= 0.02 or not max(start, first) < onset <= LAST - 10 or np.abs(hump[first:onset]).max() > 0.8 * height:
        return np.nan
    return (LAST - onset - vertex(*depth[deepest - 1 : deepest + 2])[0]) / RATE + 0.002


class PWaves:
    def __init__(self):
        self.template, self.concordance, self.learned = np.zeros(LAST + 1), 0, 0

    def pr(self, x, since_t_end, unusual):
        """`x` is in units of the QRS activity, and ends at 0."""
        free = np.fmin(since_t_end * RATE - 2, LAST)
        if free < 13:
            return np.nan
        first = int(LAST - free)
        x = np.clip(x, -2, 2)[np.maximum(STEPS, first)]
        for _ in range(2):
            x[1:-1] = np.convolve(x, [0.25, 0.5, 0.25], "valid")
        mean = self.template + max(0.3, 1 / (self.learned + 1)) * (x - self.template)
        heights = np.abs(humps(mean)) * (1 - np.maximum(LAST - 19 - STEPS, 0) / 60)
        peak = first + 3 + np.argmax(heights[first + 3 : -3])
        ours, theirs = (detrend(y[max(peak - 12, 0) : peak + 11]) for y in (x, self.template))
        concordance = 2 * ours @ theirs / (ours @ ours + theirs @ theirs) if self.learned else 0
        if not unusual:
            self.concordance += max(0.25, 1 / max(self.learned, 1)) * (concordance - self.concordance)
            self.template, self.learned = mean, self.learned + 1
        return pr_of(x, mean, first, peak) if concordance > 0.5 and self.concordance > 0.65 else np.nan
