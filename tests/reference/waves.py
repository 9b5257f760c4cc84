"""Wave boundaries of known beats, in seconds from each main peak."""

import numpy as np

GRID = np.arange(-24, 92)  # steps of 8 ms
STEP = 0.008


def on_grid(ecg, fs, time):
    factor = max(1, int(fs // 110))
    means = ecg[: len(ecg) // factor * factor].reshape(-1, factor).mean(axis=1)
    return np.interp(time + STEP * GRID, (np.arange(len(means)) * factor + (factor - 1) / 2) / fs, means)


def edge(outward, threshold):
    """The last active step, and where activity crosses the threshold, less half a step."""
    last = np.argmax(np.cumsum(np.minimum(outward[:-1] / threshold, 2) - 1))
    return last, last + np.interp(threshold, outward[[last + 1, last]], [0.5, -0.5])


def marks(x, before, after):
    slope = np.gradient(x)
    curvature = np.abs(np.gradient(slope))
    activity = np.abs(slope) + curvature
    strongest = activity[np.abs(GRID) <= 10].max()
    noise = curvature[(GRID >= 18) & (min(50, after // STEP - 10) > GRID)].mean()
    left, onset = edge(activity[24:2:-1], 0.08 * strongest + 2 * noise)
    right, offset = edge(activity[24:48], 0.12 * strongest + noise)

    pace = np.sqrt(np.clip(before, 0.3, 1.5))
    latest = min(0.58 * pace, max(after - 0.2, 0.7 * after))
    search = 24 + np.arange(max(right + 8, int(0.2 * pace / STEP)), int(latest / STEP) + 1)
    without_qrs = np.where(right < GRID, x, x[25 + right])
    smooth = np.convolve(x, np.ones(3) / 3, "same")
    drift = (smooth[search[-1]] - x[23 - left]) / (search[-1] - 24 + left)
    area = np.array([without_qrs[i - 11 : i + 1].mean() - smooth[i] + 6 * drift for i in search])
    early, late = sorted([area.argmax(), area.argmin()])
    end = late if 2 * abs(area[late]) > abs(area[early]) else early
    t_end = np.nan
    if 0 < end < len(area) - 1 and abs(area[end]) > 0.01 * strongest + 1.5 * noise:
        a, b, _ = np.polyfit([-1, 0, 1], area[end - 1 : end + 2], 2)
        t_end = STEP * (GRID[search[end]] - b / (2 * a)) + 0.013
    return -STEP * onset - 0.011, STEP * offset + 0.006, t_end


def amon_marks(x):
    slope = np.diff(x) * np.sign(2 * x[24] - x[14] - x[34])
    q = max(np.flatnonzero(slope[:23] <= 0), default=-1) + 1
    s = 25 + np.argmax(slope[25:] >= 0)
    t_onset = s + np.argmax(slope[s : s + 13]) + 0.5
    return STEP * (q - 24), STEP * (s - 24), STEP * (t_onset - 24) + 0.08


def delineate(ecg, fs, times, method):
    """A row for each beat but the first and the last."""
    rows = []
    for previous, time, following in zip(times, times[1:], times[2:], strict=False):
        x = on_grid(ecg, fs, time)
        rows.append(amon_marks(x) if method == "amon" else marks(x, time - previous, following - time))
    return np.array(rows)
