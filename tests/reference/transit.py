"""Transit times for one PPG channel and an SCG, from whole arrays and given beats."""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.signal import argrelmax, detrend, firwin

PPG_STEP, SCG_STEP = 0.0125, 0.004
PPG_GRID = -0.15 + PPG_STEP * np.arange(-8, 85)  # with 8 points on either side for the filter
SCG_GRID = -0.028 + SCG_STEP * np.arange(-8, 80)


def decimated(values, fs, lowest):
    factor = max(1, int(fs / lowest))
    means = values[: len(values) // factor * factor].reshape(-1, factor).mean(axis=1)
    return CubicSpline((factor * np.arange(len(means)) + (factor - 1) / 2) / fs, means)


def low_pass(values, hz, step):
    return np.convolve(values, firwin(19, hz, window="hann", fs=1 / step)[1:-1], "valid")


def vertex(values, at):
    """The position and height of the parabola's extreme."""
    parabola = np.polyfit([-1, 0, 1], values[at - 1 : at + 2], 2)
    offset = -parabola[1] / (2 * parabola[0])
    return at + offset, np.polyval(parabola, offset)


def ensemble(beats, steps):
    """The average of the 2 s steps that fit, and the ratio of signal to noise power in the average of all."""
    lengths = np.linalg.norm(beats, axis=1)
    units = beats / lengths[:, None]
    agreement = np.clip((units @ units.T)[np.triu_indices(len(units), 1)].mean(), 0, 0.999)
    misfit = 1 - units @ units.sum(axis=0) / np.linalg.norm(units.sum(axis=0))
    misfits = {step: misfit[steps == step].mean() for step in set(steps)}
    kept = [step for step, value in misfits.items() if value <= 3 * np.median(list(misfits.values())) + 0.02]
    size = np.median([lengths[steps == step].mean() for step in kept])
    return size * units[np.isin(steps, kept)].mean(axis=0), len(units) * agreement / (1 - agreement)


def pulse_slopes(ppg, start, interval):
    half = PPG_STEP * round(interval / 2 / PPG_STEP)
    around = start + np.clip(PPG_GRID[:-1] - half, PPG_GRID[8], PPG_GRID[47])
    drift = (ppg(around + interval) - ppg(around)) / interval
    slopes = low_pass(np.diff(ppg(start + PPG_GRID)) - drift * PPG_STEP, 16, PPG_STEP)
    return slopes * np.clip((interval + 0.25 - PPG_GRID[8:-9]) / 0.1, 0, 1)


def foot(slopes, interval):
    cycle = min(56, round(interval / PPG_STEP))
    steepest = 16 + np.argmax(slopes[16 : 16 + cycle])
    position, slope = vertex(slopes, steepest)
    slope -= 0.1 * np.diff(slopes, 2)[steepest - 1]
    wave = np.concatenate([[0], np.cumsum(slopes)])
    trough = wave[steepest - min(16, cycle // 2) : steepest + 1].min()
    height = np.interp(position + 0.5, np.arange(len(wave)), wave)
    return PPG_GRID[8] + PPG_STEP * (position + 0.5 - (height - trough) / slope)


def opening(wave, before, followed, ratio):
    """The time and rise of the best peak."""
    candidates = [(0, np.nan, np.nan)]
    for peak in (at for at in argrelmax(wave)[0] if 14 <= at <= 52):
        position, top = vertex(wave, peak)
        time = SCG_GRID[8] + SCG_STEP * position
        low = peak - 12 + np.argmin(wave[peak - 12 : peak])
        rise = top - (vertex(wave, low)[1] if wave[low - 1] > wave[low] else wave[low])
        same = abs(time - followed) < 0.016
        if time < before + 0.016 * same and (same or rise >= max(0.1, 0.6 / ratio**0.5) * np.ptp(wave)):
            candidates.append(((1 + same) * rise / (1 + (time / 0.08 - 1) ** 2), time, rise))
    return max(candidates)[1:]


def transit_times(beats, ppg, scg, fs):
    """Rows of pat, pep, sa and quality, for clean signals with the pulse pointing up and one clear opening."""
    seconds = len(ppg) / fs
    ppg, scg = decimated(ppg, fs, 50), decimated(scg, fs, 160)
    normal = (beats["quality"] >= 0.25) & ~beats["unusual"].astype(bool)
    cycles = beats[1:][normal[1:] & normal[:-1] & (beats["interval"][1:] <= 2)]
    starts = cycles["time"] - cycles["interval"]
    ends = np.maximum(starts + PPG_GRID[-1], cycles["time"] + PPG_GRID[47])
    inside = (starts + PPG_GRID[0] > ppg.x[1]) & (ends < ppg.x[-2])
    rows, pep = [], np.nan
    for end in range(10, int(seconds) + 1, 2):
        within = (cycles["time"] >= end - 10) & (cycles["time"] < end)
        whole, steps = within & inside, cycles["time"] // 2
        intervals = cycles["interval"][whole]
        pulses = [pulse_slopes(ppg, *cycle) for cycle in zip(starts[whole], intervals, strict=True)]
        slopes, ppg_ratio = ensemble(np.array(pulses), steps[whole])
        vibrations = detrend([low_pass(scg(start + SCG_GRID), 55, SCG_STEP) for start in starts[within]])
        wave, scg_ratio = ensemble(vibrations, steps[within])
        pat = foot(slopes, intervals.mean())
        pep, sa = opening(wave, pat, pep, scg_ratio)
        rows.append((pat, pep, sa, min(ppg_ratio / (ppg_ratio + 10), scg_ratio / (scg_ratio + 4))))
    return np.array(rows).T
