"""Ventricular fibrillation in a lead without gaps: frequency, fill and leakage of 3 s windows."""

import numpy as np
from scipy import signal

from tests.reference.common import columns, decimate, nearest

PARTS = 12  # of a quarter of a second, in a window


def windows(ecg, fs):
    means, _, factor = decimate(ecg, fs, 110)
    rate = fs / factor
    sos = np.vstack(
        [signal.butter(n, hz, kind, fs=rate, output="sos") for n, hz, kind in [(2, 1.0, "hp"), (4, 20, "lp")]]
    )
    band = signal.sosfilt(sos, means - means[0])
    slopes, steps = np.abs(np.diff(band, prepend=0)), np.abs(np.diff(means, prepend=means[0]))
    hop = int(rate / 4)
    rows, whole_parts = [], 0
    repeats = np.arange(len(steps)) - np.maximum.accumulate(np.arange(len(steps)) * (steps > 0))
    for end in range(hop, len(band) + 1, hop):
        lost = repeats[end - hop : end].max() >= 10 * hop
        whole_parts = 0 if lost else whole_parts + 1
        if whole_parts < PARTS:
            rows.append((end / rate, lost, False, *[np.nan] * 4))
            continue
        x, slope = (values[end - PARTS * hop : end] for values in (band, slopes))
        hz = slope.mean() / np.abs(x).mean() * rate / (2 * np.pi)
        fill = slope.mean() / np.sqrt(np.mean(slope**2))
        lag = np.clip(nearest(rate / hz / 2), 1, len(x) - 1)
        leakage = np.abs(x[lag:] + x[:-lag]).sum() / (np.abs(x[lag:]) + np.abs(x[:-lag])).sum()
        fibrillating = 2.5 <= hz <= 9 and fill >= 0.75 and leakage <= 0.625
        rows.append((end / rate, lost, fibrillating, np.abs(x).max(), hz, fill, steps[end - PARTS * hop : end].mean()))
    return columns("end lost fibrillating height hz fill roughness", rows)
