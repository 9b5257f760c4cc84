"""The wrist monitor's QRS detector, for a signal that has no gap and no 4 s without a beat."""

import numpy as np
from scipy.signal import argrelmax


def detect_beats(ecg, fs):
    factor = max(1, int(fs // 110))
    rate = fs / factor
    window = int(0.1 * rate + 0.51)
    pad = 4 * window
    x = np.pad(ecg[: len(ecg) // factor * factor].reshape(-1, factor).mean(axis=1), pad, "edge")
    energy = np.convolve(np.diff(x, prepend=x[0]) ** 2, np.ones(window))
    level = energy[pad : pad + 4 * int(2 * rate)].reshape(4, -1).max(axis=1).mean()
    times = []
    for hump in argrelmax(energy, order=2 * window)[0]:
        if energy[hump] > 0.4 * level and energy[hump - 2 * window : hump].min() < 0.16 * level:
            level += (energy[hump] - level) / 8
            excursion = np.abs(x[hump - window : hump + 1] - x[hump - 2 * window + 1 : hump + window + 1].mean())
            times.append(((hump - window + excursion.argmax() - pad + 0.5) * factor - 0.5) / fs)
    return np.array(times)
