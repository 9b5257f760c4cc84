"""Wave boundaries and intervals of known beats."""

import numpy as np

from tests.reference.common import decimate, vertex
from tests.reference.p_waves import PWaves

RATE, PEAK = 125, 24  # of the grid around a beat, and the main peak's place on it
GRID = np.arange(116) - PEAK


def on_grid(means, times, time, after):
    """Up to the next beat or the first missing sample."""
    x = np.interp(time + GRID / RATE, times, means, left=np.nan, right=np.nan)
    x = x[: PEAK - 2 + int(after * RATE)] if after < 1 else x
    return x[: np.argmax(np.isnan(np.append(x, np.nan)))]


def edge(outward, threshold):
    """The last active step, and where activity crosses the threshold, less half a step."""
    last = np.argmax(np.cumsum(np.minimum(outward[:-1] / threshold, 2) - 1))
    inside, outside = outward[last : last + 2]
    return last, last + ((inside - threshold) / (inside - outside) - 0.5 if inside > threshold >= outside else 0)


def t_end(x, left, right, search, least_area):
    without_qrs = x[np.maximum(np.arange(len(x)), PEAK + right + 1)]
    smooth = np.convolve(x, np.ones(3) / 3, "same")
    drift = (smooth[search[-1]] - x[PEAK - left - 1]) / (search[-1] - PEAK + left)
    area = np.convolve(without_qrs, np.ones(12) / 12)[search] - smooth[search] + 6 * drift
    early, late = sorted([area.argmax(), area.argmin()])
    end = late if np.sign(area[late] - area[early]) * (2 * area[late] + area[early]) > 0 else early
    if not (0 < end < len(area) - 1 and abs(area[end]) > least_area):
        return np.nan
    return (GRID[search[end]] + vertex(*area[end - 1 : end + 2])[0]) / RATE + 0.013


def marks(x, before, after):
    """Onset, offset and T end in seconds from the main peak, their clarity, and the complex's strongest activity."""
    slope = np.gradient(x)
    curvature = np.abs(np.gradient(slope))
    activity = np.abs(slope) + curvature
    strongest = activity[PEAK - 10 : PEAK + 11].max()
    noise = curvature[PEAK + 18 : np.clip(len(x) - 8, PEAK + 22, PEAK + 50)].mean()
    left, onset = edge(activity[PEAK:2:-1], 0.08 * strongest + 2 * noise)
    right, offset = edge(activity[PEAK : min(PEAK + 24, len(x) - 2)], 0.12 * strongest + noise)

    pace = np.sqrt(np.clip(before, 0.3, 1.5)) if before > 0 else 1
    latest = np.fmin(0.58 * pace, np.maximum(after - 0.2, 0.7 * after))
    search = PEAK + np.arange(max(right + 8, int(0.2 * pace * RATE)), int(latest * RATE) + 1)
    whole = len(search) and search[-1] + 1 < len(x)
    end = t_end(x, left, right, search, 0.01 * strongest + 1.5 * noise) if whole else np.nan
    return -onset / RATE - 0.011, offset / RATE + 0.006, end, 1 / (1 + noise / (0.06 * strongest)), strongest


def amon_marks(x, *_):
    slope = np.diff(x) * np.sign(2 * x[PEAK] - x[PEAK - 10] - x[PEAK + 10])
    q = max(np.flatnonzero(slope[: PEAK - 1] <= 0), default=-1) + 1
    s = PEAK + 1 + np.argmax(np.append(slope[PEAK + 1 : -1] >= 0, True))
    t_onset = s + np.argmax(slope[s : s + 13]) + 0.5
    return (q - PEAK) / RATE, (s - PEAK) / RATE, (t_onset - PEAK) / RATE + 0.08, 1, 0


def delineate(ecg, fs, beats, method):
    means, times, _ = decimate(ecg, fs, 110)
    time, rr, rows = beats["time"], beats["interval"], []
    for at, before, after in zip(time, rr, np.diff(time, append=np.nan), strict=True):
        x = on_grid(means, times, at, after)
        rule = amon_marks if method == "amon" else marks
        rows.append(rule(x, before, after) if len(x) >= PEAK + 24 else (np.nan, np.nan, np.nan, 0, 0))
    onset, offset, end, clarity, strongest = np.transpose(rows)
    last_end = np.r_[np.nan, end[:-1]]
    since_t_end = rr + onset - np.where(np.isnan(last_end), 0.36 * np.sqrt(np.clip(rr, 0.3, 1.5)), last_end)
    finder, pr = PWaves(), np.full(len(time), np.nan)
    for i in np.flatnonzero(strongest):
        x = np.interp(time[i] + onset[i] + np.arange(-55, 1) / RATE, times, means, left=np.nan)
        if np.isfinite(x).all():
            pr[i] = finder.pr((x - x[-1]) / strongest[i], since_t_end[i], beats["unusual"][i])
    return {name: beats[name] for name in ("time", "channel", "unusual")} | {
        "qrs_onset": time + onset,
        "qrs_offset": time + offset,
        "t_end": time + end,
        "rr": rr,
        "qrs": offset - onset,
        "qt": end - onset,
        "qtc": (end - onset) / np.cbrt(rr),
        "quality": np.minimum(beats["quality"], clarity),
        "p_onset": time + onset - pr,
        "pr": pr,
    }
