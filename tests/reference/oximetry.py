"""The ratio of ratios of lights without gaps, in 8 s windows every 2 s."""

import numpy as np
from scipy.signal import butter, sosfilt

from tests.reference.common import TRUSTED, columns, decimate, nearest, runs

PARTS = 4


def _parts(light, fs):
    """The light and its pulsing share at the working rate, a row for each 2 s; and the seconds in a row."""
    x, _, factor = decimate(light, fs, 50)
    fs, length = fs / factor, nearest(2 * fs / factor)
    band = np.vstack([butter(2, 0.8, "high", fs=fs, output="sos"), butter(2, 5, "low", fs=fs, output="sos")])
    return runs(x, length), runs(sosfilt(band, x - x[0]) / x, length), length / fs


def spo2(red, ir, fs, pulse_detector, curve=(110, -25)):
    """`pulse_detector(fs)` is the core's stream, since a pulse counts in the part in which it is reported."""
    (red, red_pulsing, seconds), (ir, ir_pulsing, _) = _parts(red, fs), _parts(ir, fs)
    detector = pulse_detector(ir.shape[1] / seconds)
    qualities = [detector.push(part)["quality"] for part in ir]
    products = np.sum(red_pulsing * ir_pulsing, axis=1)
    ratios = products / np.sum(ir_pulsing**2, axis=1)
    usable = (ratios * products / np.sum(red_pulsing**2, axis=1) >= 0.8**2) & (ratios >= 0.2) & (ratios <= 5)
    for light in (red, ir):
        usable &= (np.ptp(light, axis=1) > 0) & (np.ptp(light, axis=1) < 0.3 * light.min(axis=1))

    percent_at, rows, plausible = np.polynomial.Polynomial(curve), [], 0
    for first in range(len(ir) - PARTS + 1):
        parts = first + np.flatnonzero(usable[first : first + PARTS])
        trusted = np.concatenate(qualities[first : first + PARTS]) >= TRUSTED
        percent, ratio, quality, swapped = np.nan, np.nan, 0, False
        if len(parts) >= PARTS - 1 and trusted.sum() >= 2:
            each = np.sort(ratios[parts])
            spread = min(np.ptp(each[1:]), np.ptp(each[:-1]))
            quality = min(max(0, 1 - spread / (0.1 + 0.2 * np.median(each))), trusted.mean())
        if quality >= TRUSTED:
            ratio = np.median(each)
            percent = np.clip(percent_at(ratio), 0, 100)
            swapped = plausible < 5 and percent < 80 and percent_at(1 / ratio) >= 92
            plausible += percent >= 85
            quality = 0.25 if swapped and red[parts[-1]].min() > ir[parts[-1]].min() else quality
        rows.append((first * seconds, (first + PARTS) * seconds, percent, ratio, quality, swapped))
    return columns("start end percent ratio quality swapped", rows)
