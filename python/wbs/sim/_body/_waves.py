"""The shape of each waveform, as a function of time. Times are in seconds, and arguments broadcast.

They share no code with the detectors, so that a test against them can fail.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Table = NDArray[np.void]

RISE = 0.15  # s from the start of the pulse's rise to the systolic peak
FOOT = RISE * (0.5 - 1 / np.pi)  # s into the rise; where the steepest tangent of a half cosine meets its base
IR_LEVEL, RED_LEVEL, REFERENCE_LEVEL, AMBIENT_LEVEL = 120e3, 90e3, 60e3, 500.0  # counts
_MAYER_HZ = 0.1


def sinus_interval(now: float, bpm: float, swing: float, breath: float, chance: float) -> float:
    """The time to the next beat, moved by breathing, Mayer waves and a standard normal `chance`."""
    return float(60 / bpm * (1 + swing * (breath + 0.7 * np.sin(2 * np.pi * _MAYER_HZ * now) + 0.3 * chance)))


def red_ratio(spo2: Floats) -> Floats:
    """The red pulse over the infrared one, on the textbook line."""
    return (110 - spo2) / 25


def heartbeat(t: Floats, interval: Floats, width: float, t_height: float, p_height: Floats | float = 0.12) -> Floats:
    """P, Q, R, S and T waves around an R peak of 1 mV at 0. P and T close in as the rate rises."""
    pace = np.minimum(np.sqrt(interval), 1.2)
    qrs = _bell(t, 0, width / 8) - 0.1 * _bell(t, -width / 3, width / 12)
    qrs -= 0.2 * _bell(t, width / 3, width / 12)
    p_wave = p_height * _bell(t, -width / 2 - 0.12 * pace, 0.022 * pace)
    t_wave = t_height * _bell(t, width / 2 + 0.22 * pace, 0.045 * pace)
    return np.asarray(p_wave + qrs + t_wave)


def fibrillation(t: Floats, height: float, hz: float) -> Floats:
    """A wave that wanders in rate and height."""
    phase = 2 * np.pi * hz * t + 2 * np.sin(2 * np.pi * 0.31 * t) + np.sin(2 * np.pi * 0.73 * t)
    return np.asarray(height * (1 + 0.4 * np.sin(2 * np.pi * 0.4 * t)) * np.sin(phase))


def vibration(t: Floats, interval: Floats) -> Floats:
    """The chest's ringing around an aortic opening of height 1 at 0, and a weaker one as the valve closes."""
    closing = t - 0.3 * np.minimum(np.sqrt(interval), 1.1)
    systolic = _bell(t, 0, 0.035) * np.cos(2 * np.pi * 20 * t)
    return np.asarray(systolic + 0.4 * _bell(closing, 0, 0.02) * np.sin(2 * np.pi * 30 * closing))


def pulse(t: Floats, interval: Floats) -> Floats:
    """The blood in the skin: a half-cosine rise from 0 to 1, then a fall with a diastolic wave, back to 0."""
    fallen = np.clip((t - RISE) / (interval - RISE), 0, 1)
    since = np.maximum(t - RISE, 0)
    systolic = 0.55 * _bell(since, 0, 0.09) + 0.45
    diastolic = 0.2 * _bell(since, 0.25, 0.06)
    fall = (systolic + diastolic) * np.cos(np.pi / 2 * fallen**1.5) ** 2
    return np.where(t < RISE, np.sin(np.pi / 2 * t / RISE) ** 2, fall)


def pressure(t: Floats, interval: Floats, bpm: Floats | float) -> Floats:
    """The pressure in an artery, from 0 to 1 and back: ejection, then a runoff with a dicrotic wave on it."""
    rise = 0.13 * np.sqrt(60 / bpm)
    late = np.clip((t - rise) / np.maximum(interval - rise, 1e-3), 0, 1)
    runoff = (1 - late) * np.exp(-1.2 * late**1.5) + 0.08 * np.exp(-(((late - 0.42) / 0.09) ** 2))
    return np.asarray(np.where(t < rise, np.sin(np.pi / 2 * t / rise) ** 2, runoff))


def fidget(t: Floats, random: np.random.Generator) -> Floats:
    """A limb's irregular movement from 0.3 to 3 Hz, with an RMS of 1."""
    return np.asarray(np.sin(2 * np.pi * (t[:, None] * random.uniform(0.3, 3, 8) + random.random(8))).sum(axis=1) / 2)


def stride(steps: Floats) -> tuple[Floats, Floats]:
    """After so many steps: the arm's swing, one for each two, and the body's bounce with its harmonic."""
    phase = 2 * np.pi * steps
    return np.sin(phase / 2), np.sin(phase) + 0.25 * np.sin(2 * phase + 1)


def topple(t: Floats, peak: Floats | float) -> tuple[Floats, Floats]:
    """Around an impact of `peak` g at 0: the share of the way to the floor, and the size of the acceleration in g."""
    drop = 0.7 * np.exp(-(((t + 0.28) / 0.2) ** 2))
    impact = (peak - 0.9) * np.exp(-((t / 0.05) ** 2))
    after = np.maximum(t - 0.1, 0)
    rebound = -0.6 * np.sin(2 * np.pi * 3 * after) * np.exp(-after / 0.3)
    return np.clip(1 + t / 0.9, 0, 1) ** 2, 1 - drop + impact + rebound  # a toppling body gathers speed


def _bell(t: Floats, center: Floats | float, sd: Floats | float) -> Floats:
    return np.exp(-0.5 * ((t - center) / sd) ** 2)
