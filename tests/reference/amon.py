"""The wrist monitor's QRS detector, for a signal that has no gap, and no two equal energies at a hump's top."""

import numpy as np
from scipy.signal import argrelmax

from tests.reference.common import decimate, vertex

UPPER, LOWER = 0.4, 0.16  # thresholds, as shares of the level
LEARNING, PARTS, PATIENCE = 8.0, 4, 4.0


def _humps(ecg, fs):
    """The time, energy and dip of each hump, by the working sample at which it is known; and those samples' times."""
    means, times, factor = decimate(ecg, fs, 110)
    window = int(0.1 * fs / factor + 0.51)
    reach = 2 * window
    x = np.pad(means, (2 * reach, 2 * reach), "edge")
    energy = np.convolve(np.diff(x, prepend=x[0]) ** 2, np.ones(window))
    humps = {}
    for hump in argrelmax(energy, order=reach)[0]:
        excursion = np.abs(x[hump - window : hump + 1] - x[hump - reach + 1 : hump + window + 1].mean())
        peak = hump - excursion[::-1].argmax()
        place = np.clip(peak - 2 * reach + vertex(*x[peak - 1 : peak + 2])[0], 0, len(means) - 1)
        humps[hump - reach] = times[0] + place * factor / fs, energy[hump], energy[hump - reach : hump + 1].min()
    return humps, np.pad(times, (0, reach + window), "edge")


def detect_beats(ecg, fs):
    humps, clock = _humps(ecg, fs)
    beats, waiting, learning, since, level, usual = [], [], True, clock[0], 0, None
    for step, now in enumerate(clock):
        if learning and (now - since >= LEARNING or step == len(clock) - 1):
            maxima = np.zeros(PARTS)
            for time, energy, _ in waiting:
                part = np.clip(int((time - since) / LEARNING * PARTS), 0, PARTS - 1)
                maxima[part] = max(maxima[part], energy)
            level, learning = maxima.sum() / max(np.count_nonzero(maxima), 1), False
        elif not learning and now - since >= PATIENCE:
            learning, since = True, now
        waiting += [humps[step]] if step in humps else []
        while waiting and not learning:
            time, energy, dip = waiting.pop(0)
            if energy > UPPER * level and dip < LOWER * level:
                level += (energy - level) / 8
                contrast = max(0, 1 - dip / (LOWER * energy)) ** 4
                usual = contrast if usual is None else usual + (contrast - usual) / 4
                beats.append((time, min(contrast, usual)))
                since = time
    time, quality = np.transpose(beats)
    interval = np.diff(time, prepend=np.nan)
    return {"sample": time * fs, "time": time, "interval": interval, "quality": quality, "channel": 0, "unusual": False}
