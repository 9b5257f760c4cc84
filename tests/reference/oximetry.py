"""The ratio of ratios of a clean signal, in 8 s windows every 2 s."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import butter, sosfilt


def ratios(red, ir, fs):
    band = np.vstack([butter(2, 0.8, "high", fs=fs, output="sos"), butter(2, 5, "low", fs=fs, output="sos")])
    length = round(2 * fs)
    red, ir = ((sosfilt(band, x - x[0]) / x)[: len(x) // length * length].reshape(-1, length) for x in (red, ir))
    return np.median(sliding_window_view(np.sum(red * ir, axis=1) / np.sum(ir * ir, axis=1), 4), axis=1)
