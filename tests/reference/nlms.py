"""The normalized least-mean-squares canceler."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view


def nlms(signal, reference, taps, mu, regularization):
    reference = np.reshape(reference, (len(signal), -1))
    windows = sliding_window_view(np.pad(reference, [(taps - 1, 0), (0, 0)]), taps, axis=0)
    weights = np.zeros(windows.shape[1:])
    residue = np.empty(len(signal))
    for n, window in enumerate(windows):
        residue[n] = signal[n] - np.sum(weights * window)
        weights += mu * residue[n] * window / (regularization + np.sum(window**2))
    return residue
