"""The oscillometric method on one deflation that gives a reading, with no extrapolation and under 160 beats."""

import numpy as np


def find_beats(cuff, fs):
    """Rows of time, pressure, amplitude, interval, and how far the foot lies above the one before."""
    factor = max(1, int(fs // 40))
    rate = fs / factor
    means = cuff[: len(cuff) // factor * factor].reshape(-1, factor).mean(axis=1)
    half, near, after, wide = (int(seconds * rate + 0.5) for seconds in (0.06, 0.22, 0.28, 0.8))
    kernel = 1 + np.cos(np.pi * np.arange(-half, half + 1) / (0.075 * rate + 0.5))
    pad = np.full(wide + half + 1, np.nan)
    pressure = np.convolve(np.concatenate([pad, means, pad]), kernel / kernel.sum(), "same")
    slope = np.gradient(pressure) * rate
    beats, last_foot, last_time = [], None, np.nan
    for i in range(wide, len(slope) - wide):
        if not (pressure[i] > 20 and np.isfinite(slope[i - near : i + after + 1]).all()):
            continue
        if np.argmax(slope[i - near : i + near + 1]) != near:
            continue
        around = slope[i - wide + 1 : i + wide]
        base = np.nanmedian(around)
        steepness = slope[i] - base
        if not -25 < base < 3 or steepness < max(0.3, 0.5 * (np.nanmax(around) - base)):
            continue
        foot = next((k for k in range(i, i - near, -1) if slope[k] - base < 0.15 * steepness), i - near)
        a, b, c = slope[i - 1 : i + 2]
        time = ((i - len(pad) + 0.5 * (a - c) / (a - 2 * b + c)) * factor + (factor - 1) / 2) / fs
        interval = time - last_time if time - last_time < 2.5 else np.nan
        climb = pressure[foot] - last_foot if np.isfinite(interval) else 0
        drift = min(0, max(base, climb / interval) if np.isfinite(interval) else base)
        if climb / interval < base - 1.5 and np.nanmin(around) < base - 8:  # the valve stepped
            drift = 0
        rise = pressure[foot : i + after + 1] - pressure[foot]
        amplitude = np.max(rise - drift * np.arange(len(rise)) / rate)
        beats.append((time, pressure[i], amplitude, interval, climb))
        last_foot, last_time = pressure[foot], time
    return np.array(beats).reshape(-1, 5)


def calm_beats(amplitude, interval, climb, steady):
    """Those that agree with both neighbors in size, rhythm and baseline, or whose baseline is smooth for longer."""
    usual = np.nanmedian(interval)
    on_time = abs(interval - usual) <= 0.2 * usual
    if np.sum(abs(interval - usual) <= 0.1 * usual) < 0.5 * np.isfinite(interval).sum():
        on_time = np.isfinite(interval)
    before, size, after = amplitude[:-2], amplitude[1:-1], amplitude[2:]
    into, out = climb[1:-1], climb[2:]
    bend = np.min(np.abs([out - into * interval[2:] / interval[1:-1], out - into, into, out]), axis=0)
    alike = abs(size - (before + after) / 2) <= 0.1 + 0.2 * size
    smooth_run = np.convolve(bend <= 0.4, [1, 1, 1], "same") == 3
    calm = np.pad((on_time[1:-1] & on_time[2:] & alike & (bend <= 0.8)) | smooth_run, 1) & steady
    company = np.convolve(calm, [1, 1, 0, 1, 1], "same") > 0
    return calm & company if 5 * (calm & company).sum() >= len(calm) else steady


def undisturbed(pressure, amplitude, interval, climb):
    jolted = climb > 0.5 + 0.25 * np.minimum(amplitude, np.roll(amplitude, 1))
    steady = ~(jolted | np.append(jolted[1:], False)) & (amplitude < 15)
    calm = calm_beats(amplitude, interval, climb, steady)
    at = np.flatnonzero(calm)
    near = [at[(abs(at - i) <= 15) & ((abs(pressure[at] - pressure[i]) <= 10) | (abs(at - i) <= 1))] for i in at]
    usual = np.array([np.median(amplitude[n]) for n in near])
    index = np.arange(len(pressure))
    ends = min(np.median(amplitude[:3]), usual[0]), min(np.median(amplitude[-3:]), usual[-1])
    guide, slack = np.interp(index, [-1, *at, len(index)], [ends[0], *usual, ends[1]]), 0.1 * usual.max()
    wild = ~steady | (amplitude > 1.3 * guide + slack)
    beside_wild = np.convolve(wild, [1, 0, 1], "same") > 0
    return ~wild & (amplitude >= 0.7 * guide - slack) & (calm | ~beside_wild)


def smooth(pressure, amplitude):
    """A weighted line through the beats around each."""
    width = max(12, 3 * np.ptp(pressure) / len(pressure))
    fitted = []
    for x in pressure[None] - pressure[:, None]:
        w = np.maximum(0, 1 - (x / width) ** 2) ** 2
        x_mean, y_mean = np.average(x, weights=w), np.average(amplitude, weights=w)
        slope = np.average((x - x_mean) * amplitude, weights=w) / (np.average((x - x_mean) ** 2, weights=w) + 1)
        fitted.append(y_mean - slope * x_mean)
    return np.array(fitted)


def crossing(pressure, envelope, level):
    """Outward from the peak at index 0: where the envelope would cross if its dips were moved to the end."""
    reached = pressure[0]
    for step, a, b in zip(np.diff(pressure), envelope, envelope[1:], strict=False):
        if a < 0.75 * level:
            break
        reached += step * np.clip((max(a, b) - level) / (abs(a - b) + 1e-12), 0, 1)
    return reached


def oscillometric(cuff, fs, systolic_ratio=0.47, diastolic_ratio=0.68):
    """Systolic, mean and diastolic pressure."""
    _, pressure, amplitude, interval, climb = find_beats(cuff, fs).T
    used = undisturbed(pressure, amplitude, interval, climb)
    pressure, envelope = pressure[used], smooth(pressure[used], amplitude[used])
    peak = np.argmax(envelope)
    above, below = ((pressure[peak::way], envelope[peak::way] / envelope[peak]) for way in (-1, 1))
    mean = (crossing(*above, 0.9) + crossing(*below, 0.9)) / 2
    return crossing(*above, systolic_ratio), mean, crossing(*below, diastolic_ratio)
