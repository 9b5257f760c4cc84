"""Ventricular fibrillation in an unbroken lead: frequency, fill and leakage of 3 s windows."""

import numpy as np
from scipy import signal


def windows(ecg, fs):
    """Rows of end, height, hz, fill and whether it fibrillates."""
    factor = max(1, int(fs / 110))
    rate = fs / factor
    means = ecg[: len(ecg) // factor * factor].reshape(-1, factor).mean(axis=1)
    sos = np.vstack(
        [signal.butter(n, hz, kind, fs=rate, output="sos") for n, hz, kind in [(2, 1, "hp"), (4, 20, "lp")]]
    )
    band = signal.sosfilt(sos, means - means[0])
    slopes = np.abs(np.diff(band, prepend=0))
    hop = int(rate / 4)
    rows = []
    for end in range(12 * hop, len(band) + 1, hop):
        x, slope = band[end - 12 * hop : end], slopes[end - 12 * hop : end]
        hz = slope.mean() / np.abs(x).mean() * rate / (2 * np.pi)
        fill = slope.mean() / np.sqrt(np.mean(slope**2))
        lag = int(np.clip(round(rate / hz / 2), 1, len(x) - 1))
        leakage = np.abs(x[lag:] + x[:-lag]).sum() / (np.abs(x[lag:]) + np.abs(x[:-lag])).sum()
        rows.append((end / rate, np.abs(x).max(), hz, fill, 2.5 <= hz <= 9 and fill >= 0.75 and leakage <= 0.625))
    return np.array(rows)
