"""Breathing, desaturations and second-derivative waves, on whole signals without gaps."""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import gaussian_filter1d
from scipy.signal import argrelmax, argrelmin, detrend

from tests.reference.pulses import smoothed


def _trusted(pulses):
    return pulses[(pulses["quality"] >= 0.5) & np.isfinite(pulses["interval"])]


def _traces(ppg, fs, pulses):
    """Trough, amplitude and interval at 2 Hz, of a PPG whose pulses point up."""
    pulses = _trusted(pulses)
    troughs = np.interp(pulses["time"], *smoothed(ppg, fs)) - pulses["amplitude"]
    grid = np.arange(0, len(ppg) / fs, 0.5)
    return np.array([np.interp(grid, pulses["time"], v) for v in (troughs, pulses["amplitude"], pulses["interval"])])


def rates(ppg, fs, pulses):
    """The peak of the product of the spectra, for each 60 s every 4 s. It minds no harmonic or slow wave."""
    traces, per_min, found = _traces(ppg, fs, pulses), np.fft.rfftfreq(2048, 0.5 / 60), []
    for first in range(0, traces.shape[1] - 119, 8):
        window = traces[:, first : first + 120]
        steps = np.diff(window)
        limit = 3 * np.abs(steps).mean(axis=1, keepdims=True)
        steps = detrend(np.clip(steps, -limit, limit), type="constant") * np.sqrt(np.hanning(119))
        band = (per_min > 3.5) & (per_min < 30 / window[2].mean())
        power = band * np.abs(np.fft.rfft(steps, 2048)) ** 2 / (per_min**2 + 6**2)
        found.append(per_min[np.prod(power / power.sum(axis=1, keepdims=True) + 0.5 / 1024, axis=0).argmax()])
    return np.array(found)


def pauses(ppg, fs, pulses):
    """The union of the 10 s stretches whose swing is under a third of the whole signal's median."""
    trough, amplitude, _ = np.lib.stride_tricks.sliding_window_view(_traces(ppg, fs, pulses), 20, axis=1)
    swing = np.hstack([detrend(trough), detrend(trough + amplitude)]).std(axis=1) / amplitude.mean(axis=1)
    quiet = np.convolve(swing < np.median(swing) / 3, np.ones(20)) > 0
    return np.flatnonzero(np.diff(quiet, prepend=False, append=False)).reshape(-1, 2) / 2


def desaturations(percent, times):
    """Start, end and nadir of each fall of 3 points below the median of the last two minutes outside events."""
    events, outside, i = [], np.ones(len(times), bool), 0
    recent = round(120 / np.median(np.diff(times)))
    while (i := i + 1) < len(times):
        baseline = np.median(percent[:i][outside[:i]][-recent:])
        if percent[i] <= baseline - 3:
            end = i + np.argmax(np.append(percent[i:-1] >= baseline - 2, True))
            if times[end] - times[i] >= 10:
                events.append((times[i], times[end], percent[i:end].min()))
            outside[i:end], i = False, end
    return np.array(events)


def waves(ppg, fs, pulses, start):
    """The first five turning points of the mean pulse's second derivative, in the 10 s from `start`."""
    pulses = _trusted(pulses)
    pulses = pulses[(pulses["foot"] >= start) & (pulses["foot"] < start + 10)]
    spline = CubicSpline(np.arange(len(ppg)) / fs, ppg)
    mean = np.mean([spline(p["foot"] + np.arange(-0.2, 0.7, 0.001)) / p["amplitude"] for p in pulses], axis=0)
    curve = np.gradient(np.gradient(gaussian_filter1d(mean, 15, truncate=6), 0.001), 0.001)
    curve = curve[100 + curve[100:260].argmax() - 1 :]
    return curve[np.sort(np.r_[argrelmax(curve)[0], argrelmin(curve)[0]])[:5]]
