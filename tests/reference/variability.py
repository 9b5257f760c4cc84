"""Heart-rate variability, by the textbook's formulas."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import periodogram

from evaluation.features.fibrillation import usable_intervals
from tests.reference import fibrillation
from tests.reference.common import TRUSTED, columns

SIDE = 5  # beats on either side of an interval that say what is normal
RATE, SEGMENT, HOP = 2, 240, 60  # of the tachogram, in Hz and points


def normal_intervals(intervals, is_classified):
    """NaN for those that are not normal."""
    usable = (intervals >= 0.25) & (intervals <= 2.5)
    intervals = np.where(usable, intervals, np.nan)
    around = sliding_window_view(np.pad(intervals, SIDE, constant_values=np.nan), 2 * SIDE + 1)[usable]
    median = np.nanmedian(around, axis=1)
    least = np.where(is_classified[usable], 0.3, 0.12)
    limit = np.clip(5 * np.nanmedian(np.abs(around - median[:, None]), axis=1), least * median, 0.3 * median)
    deviation = np.full(len(intervals), np.nan)
    deviation[usable] = (intervals[usable] - median) / limit
    return np.where((np.abs(deviation) <= 1) & ~(np.roll(deviation, 1) < -1), intervals, np.nan)


def band_powers(times, intervals, seconds):
    """Welch's method, over the segments that the intervals cover well enough."""
    grid = np.arange(int((seconds + 2) * RATE) + 1) / RATE
    tachogram = np.interp(grid, times, intervals)
    covered = grid > np.append(times - intervals, np.inf)[np.searchsorted(times, grid)]
    found = []
    for first in range(0, len(grid) - SEGMENT + 1, HOP):
        if covered[first : first + SEGMENT].mean() >= 0.8:
            segment = tachogram[first : first + SEGMENT]
            hz, density = periodogram(segment, RATE, "hann", detrend="linear")
            cycles = hz * segment.mean()
            power = density * hz[1] / np.sinc(np.minimum(cycles, 1 / 2)) ** 4 * (cycles <= 1 / 2)
            found.append(np.add.reduceat(power, np.searchsorted(hz, [0.04, 0.149, 0.399]))[:-1])
    return np.mean(found, axis=0) if found else (np.nan, np.nan)


def measures(times, normal, seconds, fibrillating):
    kept = np.isfinite(normal)
    pairs = kept[1:] & kept[:-1]
    first, second = normal[:-1][pairs], normal[1:][pairs]
    enough = pairs.sum() >= 2 and kept.sum() >= 10 and fibrillating < 0.1 * seconds
    quality = min(1, normal[kept].sum() / seconds) if enough else 0
    if quality < TRUSTED:
        return kept.sum(), *[np.nan] * 9, quality
    lf, hf = band_powers(times[kept], normal[kept], seconds)
    return (
        kept.sum(),
        normal[kept].mean(),
        normal[kept].std(ddof=1),
        np.sqrt(np.mean((second - first) ** 2)),
        np.mean(np.abs(second - first) > 0.050001),
        np.std((second - first) / np.sqrt(2), ddof=1),
        np.std((second + first) / np.sqrt(2), ddof=1),
        lf,
        hf,
        lf / hf,
        quality,
    )


def variability(beats, window):
    times, (_, active) = beats["time"], fibrillation.follow(beats)
    labels = beats["label"] if "label" in beats.dtype.names else np.full(len(beats), "")
    left_out = active | (labels == "S")
    normal = normal_intervals(np.where(left_out | np.roll(left_out, 1), np.nan, usable_intervals(beats)), labels != "")
    # Fibrillation counts in the window that is being filled when it is seen, a few beats behind.
    seen_at = np.r_[np.zeros(SIDE), times[:-SIDE]]
    rows = []
    for start in np.arange(0, times[-1], window):
        end, inside = min(start + window, times[-1]), times // window == start // window
        fibrillating = np.nansum(beats["interval"][active & (seen_at // window == start // window)])
        rows.append((start, end, *measures(times[inside] - start, normal[inside], end - start, fibrillating)))
    return columns("start end intervals mean_nn sdnn rmssd pnn50 sd1 sd2 lf hf lf_hf quality", rows)
