"""Heart-rate variability of one window, by the textbook's formulas."""

import numpy as np
from scipy.signal import welch


def normal_intervals(times, trusted):
    """The interval that ends at each beat, or NaN if it is not normal."""
    intervals = np.diff(times, prepend=np.nan)
    intervals[~(trusted & np.roll(trusted, 1) & (intervals >= 0.25) & (intervals <= 2.5))] = np.nan
    deviation = np.full(len(times), np.nan)
    for i in np.flatnonzero(np.isfinite(intervals)):
        around = intervals[max(0, i - 5) : i + 6]
        median = np.nanmedian(around)
        limit = np.clip(5 * np.nanmedian(np.abs(around - median)), 0.12 * median, 0.3 * median)
        deviation[i] = (intervals[i] - median) / limit
    return np.where((np.abs(deviation) <= 1) & ~(np.roll(deviation, 1) < -1), intervals, np.nan)


def measures(times, normal, start, end):
    inside = (times >= start) & (times < end)
    times, normal = times[inside], normal[inside]
    kept = np.isfinite(normal)
    pairs = kept[1:] & kept[:-1]
    first, second = normal[:-1][pairs], normal[1:][pairs]
    mean = normal[kept].mean()
    tachogram = np.interp(np.arange(start, end, 0.5), times[kept], normal[kept])
    hz, density = welch(tachogram, fs=2, nperseg=240, noverlap=180, detrend="linear")
    power = density * hz[1] / np.sinc(np.minimum(hz * mean, 0.5)) ** 4 * (hz * mean <= 0.5)
    return {
        "intervals": kept.sum(),
        "mean_nn": mean,
        "sdnn": normal[kept].std(ddof=1),
        "rmssd": np.sqrt(np.mean((second - first) ** 2)),
        "pnn50": np.mean(np.abs(second - first) > 0.050001),
        "sd1": np.std((second - first) / np.sqrt(2), ddof=1),
        "sd2": np.std((second + first) / np.sqrt(2), ddof=1),
        "lf": power[(hz > 0.04) & (hz < 0.149)].sum(),
        "hf": power[(hz > 0.149) & (hz < 0.399)].sum(),
    }
