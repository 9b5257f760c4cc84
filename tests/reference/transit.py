"""Transit times from PPG channels and an SCG, from whole arrays and given beats."""

import numpy as np
from scipy.signal import argrelmax, detrend, firwin

from tests.reference.common import TRUSTED, catmull_rom, columns, nearest, vertex

PPG_STEP, SCG_STEP, REACH = 0.0125, 0.004, 8  # the grids have REACH points more on either side, for the filter
PPG_GRID = -0.15 + PPG_STEP * np.arange(-REACH, 77 + REACH)
SCG_GRID = -0.028 + SCG_STEP * np.arange(-REACH, 72 + REACH)
EARLIEST = 16  # of the slopes that can be the steepest
STEP, STEPS = 2, 5  # seconds between windows, and steps in a window
LARGEST_MOVE = 0.016  # s, of the opening between windows


def low_pass(rows, hz, step):
    taps = firwin(2 * REACH + 3, hz, window="hann", fs=1 / step)[1:-1]
    return np.array([np.convolve(row, taps, "valid") for row in rows])


def ensemble(beats, steps):
    """The average of the steps that fit, and the ratio of signal to noise power in the average of all."""
    if len(beats) < 4:
        return None, 0
    lengths = np.linalg.norm(beats, axis=1)
    units = beats / lengths[:, None]
    agreement = np.clip((units @ units.T)[np.triu_indices(len(units), 1)].mean(), 0, 0.999)
    misfit = 1 - units @ units.sum(axis=0) / np.linalg.norm(units.sum(axis=0))
    misfits = {step: misfit[steps == step].mean() for step in set(steps)}
    limit = 3 * np.median(list(misfits.values())) + 0.02
    kept = [step for step, value in misfits.items() if value <= limit]
    size = np.median([lengths[steps == step].mean() for step in kept])
    return size * units[np.isin(steps, kept)].mean(axis=0), len(units) * agreement / (1 - agreement)


def pulse_slopes(ppg, starts, intervals):
    """Of each cycle, less the drift over the cycle around each slope."""
    starts, intervals = starts[:, None], intervals[:, None]
    half = PPG_STEP * np.round(intervals / 2 / PPG_STEP)
    around = starts + np.clip(PPG_GRID[:-1] - half, PPG_GRID[REACH], PPG_GRID[REACH + 39])
    drift = (ppg(around + intervals) - ppg(around)) / intervals
    slopes = low_pass(np.diff(ppg(starts + PPG_GRID)) - drift * PPG_STEP, 16, PPG_STEP)
    return slopes * np.clip((intervals + 0.25 - PPG_GRID[REACH : -REACH - 1]) / 0.1, 0, 1)


def foot(slopes, cycle):
    """Its time or NaN, and how many of a pulse's traits the cycle has."""
    part = np.arange(EARLIEST, EARLIEST + cycle)
    steepest = part[slopes[part].argmax()]
    if not 0 < slopes[steepest] == slopes[steepest - 1 : steepest + 2].max():
        return np.nan, 0
    offset, slope = vertex(*slopes[steepest - 1 : steepest + 2])
    slope -= 0.1 * np.diff(slopes, 2)[steepest - 1]
    wave = np.concatenate([[0], np.cumsum(slopes)])
    trough = wave[steepest - min(EARLIEST, cycle // 2) : steepest + 1].min()
    height = wave[steepest] + (offset + 1 / 2) * slopes[steepest]
    time = PPG_GRID[REACH] + PPG_STEP * (steepest + offset + 1 / 2 - (height - trough) / slope)
    top, bottom = wave[part].max(initial=trough), wave[part].min(initial=trough)
    traits = [
        slopes[steepest] > -1.2 * slopes[part].min(),
        slopes[part[abs(part - steepest) > 10]].max(initial=0) < 0.5 * slopes[steepest],
        0.04 < PPG_STEP * (top - trough) / slopes[steepest] < 0.25,
        trough - bottom < 0.2 * (top - bottom),
    ]
    return (time, sum(traits)) if 0.02 < time < 0.65 else (np.nan, 0)


def arrivals(ppg, starts, intervals, steps, windows):
    """The foot, quality and traits of one channel in each window."""
    every, levels, upward = pulse_slopes(ppg, starts, intervals), ppg(starts + PPG_GRID[REACH]), 0
    for within in windows:
        within = within & np.isfinite(every).all(axis=1)
        slopes, ratio = ensemble(every[within], steps[within])
        if not ratio:
            yield np.nan, 0, 0
            continue
        quality, cycle = ratio / (ratio + 10), min(56, nearest(intervals[within].mean() / PPG_STEP))
        part = slopes[EARLIEST : EARLIEST + cycle]
        spread = np.sqrt(np.mean(part**2))
        upward = 0.8 * upward + quality**2 * (np.mean((part / spread) ** 3) - 0.3 * (levels[within][-1] > 200 * spread))
        time, traits = foot(slopes if upward >= 0 else -slopes, cycle)
        yield time, 0 if np.isnan(time) else quality if traits else 0.4 * quality, traits


def opening(wave, before, followed, ratio):
    """The time and rise of the best peak."""
    candidates = [(0, np.nan, np.nan)]
    for peak in (at for at in argrelmax(wave)[0] if 14 <= at <= 52):
        offset, top = vertex(*wave[peak - 1 : peak + 2])
        time = SCG_GRID[REACH + peak] + SCG_STEP * offset
        low = min(range(peak - 12, peak), key=wave.take)
        rise = top - (vertex(*wave[low - 1 : low + 2])[1] if wave[low - 1] > wave[low] else wave[low])
        same = abs(time - followed) < LARGEST_MOVE
        if not time >= before + LARGEST_MOVE * same and (same or rise >= max(0.1, 0.6 / np.sqrt(ratio)) * np.ptp(wave)):
            candidates.append(((1 + same) * rise / (1 + (time / 0.08 - 1) ** 2), time, rise))
    return max(candidates)[1:]


def transit_times(beats, ppg, scg, fs):
    normal = (beats["quality"] >= 0.25) & ~beats["unusual"]
    cycles = beats[1:][normal[1:] & normal[:-1] & (beats["interval"][1:] <= 2)]
    starts, steps = cycles["time"] - cycles["interval"], cycles["time"] // STEP
    firsts = range(int(len(ppg) / fs / STEP) - STEPS + 1)
    windows = [(steps >= first) & (steps < first + STEPS) for first in firsts]
    lights = [catmull_rom(light, fs, 50) for light in np.reshape(ppg, (len(ppg), -1)).T]
    channels = zip(*(arrivals(light, starts, cycles["interval"], steps, windows) for light in lights), strict=True)
    vibrations = low_pass(catmull_rom(scg, fs, 160)(starts[:, None] + SCG_GRID), 55, SCG_STEP)
    whole = np.isfinite(vibrations).all(axis=1)
    vibrations = detrend(np.nan_to_num(vibrations))

    rows, chosen, followed, lost = [], None, np.nan, 0
    for first, within, found in zip(firsts, windows, channels, strict=True):
        feet, qualities, traits = np.transpose(found)
        best = qualities.argmax()
        if qualities[best] >= TRUSTED:
            scores = traits + 8 * qualities + 2 * (np.arange(len(feet)) == chosen)
            best = chosen = np.argmax(scores * (qualities >= TRUSTED))
        quality = qualities[best]
        wave, ratio = ensemble(vibrations[within & whole], steps[within & whole])
        before, clarity = feet[best] if quality >= 0.25 else np.nan, ratio / (ratio + 4)
        pep, sa = opening(wave, before, followed, ratio) if clarity >= TRUSTED else (np.nan, np.nan)
        if abs(pep - followed) >= LARGEST_MOVE and lost < 2:
            pep = sa = np.nan
        lost = lost + 1 if np.isnan(pep) else 0
        followed = followed if 0 < lost < STEPS else pep
        pat = feet[best] if quality >= TRUSTED else np.nan
        ptt, quality = pat - pep if pat > pep else np.nan, quality if lost else min(quality, clarity)
        rows.append((STEP * first, STEP * (first + STEPS), pat, pep, ptt, sa, quality, chosen or 0))
    return columns("start end pat pep ptt sa quality channel", rows)
