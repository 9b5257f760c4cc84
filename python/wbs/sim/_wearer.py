"""A seeded wearer with ECG, SCG, optical channels and an accelerometer.

It shares no code with the detectors, so that a test against it can fail.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Course = float | Callable[[float], float]

_MAYER_HZ = 0.1
_RISE = 0.15  # s from the start of the pulse's rise to the systolic peak
_FOOT = _RISE * (0.5 - 1 / np.pi)  # s into the rise; where the steepest tangent of a half cosine meets its base
_PEP = 0.08  # s
_PTT = 0.12 + _FOOT  # s; a finger's pulse, which starts to rise 0.2 s after the R peak
_IR_LEVEL, _RED_LEVEL, _REFERENCE_LEVEL, _AMBIENT_LEVEL = 120e3, 90e3, 60e3, 500.0  # counts
_PERFUSION = 0.02  # infrared pulse over its steady level


@dataclass(frozen=True)
class Wearer:
    """Signals at one rate, and the truth behind them. Times are in seconds."""

    fs: float
    ecg: Floats  # mV
    scg: Floats  # g, front to back
    ppg: Floats  # pulse up and about 1 high, without noise or motion
    red: Floats  # counts, pulse down, ambient light included
    ir: Floats  # likewise
    ambient: Floats  # counts with the LEDs off
    reference: Floats  # counts of a second photodiode that sees motion but no pulse
    acc: Floats  # g with gravity, (n, 3)
    beat_times: Floats  # R peaks
    aortic_openings: Floats  # one for each beat
    pulse_peaks: Floats
    pulse_feet: Floats  # by intersecting tangents, one for each peak


def simulate(
    seconds: float,
    fs: float,
    *,
    bpm: Course = 70.0,
    spo2: Course = 97.0,
    motion: Course = 0.0,
    noise: float = 0.01,
    seed: int = 0,
    variability: float = 0.03,
    qrs_width: float = 0.09,
    t_height: float = 0.3,
    motion_hz: float = 1.7,
    pep: Course = _PEP,
    ptt: Course = _PTT,
    scg_height: Course = 0.02,
    breaths_per_min: float = 15.0,
    breath_depth: Course = 1.0,
) -> Wearer:
    """Simulate a wearer. Arguments of type `Course` are numbers or functions of time.

    `spo2` follows 110 - 25 R. A `motion` of 1 is an arm swing of about 0.5 g at `motion_hz`,
    with an optical artifact as high as the pulse. `noise` is white, with that SD relative to the
    R wave (1 mV) and to the infrared pulse. `variability` is the relative swing of the beat
    interval, `qrs_width` is in seconds and `t_height` in mV. `pep` is the time from the R peak to the
    aortic opening, `ptt` from there to the pulse's foot, and `scg_height` the opening's peak in g.
    `breath_depth` scales every trace of breathing; 0 is a pause.
    """
    rng = np.random.default_rng(seed)
    t = np.arange(round(seconds * fs)) / fs
    breath_hz = breaths_per_min / 60
    beats = _beat_times(seconds, bpm, variability, breath_hz, breath_depth, rng)
    breath = _sample(breath_depth, t) * np.sin(2 * np.pi * breath_hz * t)
    openings = beats + _at(pep, beats)
    rises = openings + _at(ptt, beats) - _FOOT
    ecg, scg, ppg = np.zeros_like(t), np.zeros_like(t), np.zeros_like(t)
    for i, (beat, interval) in enumerate(zip(beats[:-1], np.diff(beats), strict=True)):
        near = slice(*np.searchsorted(t, [beat - 0.4, beat + 0.7]))
        ecg[near] += _heartbeat(t[near] - beat, interval, qrs_width, t_height)
        scg[near] += _vibration(t[near] - openings[i], interval)
        near = slice(*np.searchsorted(t, rises[i : i + 2]))
        ppg[near] = _pulse(t[near] - rises[i], rises[i + 1] - rises[i])

    effort = _sample(motion, t)
    swing = effort * _swing(t, motion_hz, rng)
    sway = effort * _swing(t, motion_hz, rng)
    acc = np.column_stack([0.5 * swing, 0.3 * sway, 1 + 0.2 * swing * sway])
    artifact = 0.4 * swing + 0.1 * sway
    ratio = (110 - _sample(spo2, t)) / 25
    ambient = _AMBIENT_LEVEL * (1 + 0.2 * np.sin(2 * np.pi * 0.05 * t))

    def hiss() -> Floats:
        return noise * rng.standard_normal(t.size)

    def photodiode(level: float, absorbed: Floats) -> Floats:
        return np.asarray(level * np.exp(-_PERFUSION * (absorbed + artifact + hiss())) + ambient)

    blood = ppg + 0.1 * breath
    rises = rises[rises + _RISE < seconds]
    return Wearer(
        fs=fs,
        ecg=ecg + 0.05 * breath + 0.1 * swing + hiss(),
        ppg=ppg,
        red=photodiode(_RED_LEVEL, ratio * blood),
        ir=photodiode(_IR_LEVEL, blood),
        ambient=ambient + 100 * hiss(),
        reference=photodiode(_REFERENCE_LEVEL, np.zeros_like(t)),
        acc=acc + 0.3 * np.column_stack([hiss(), hiss(), hiss()]),
        scg=_sample(scg_height, t) * (scg + 0.5 * breath + 5 * hiss()) + 0.1 * sway,
        beat_times=beats[beats < seconds],
        aortic_openings=openings[beats < seconds],
        pulse_peaks=rises + _RISE,
        pulse_feet=rises + _FOOT,
    )


def _at(course: Course, times: Floats) -> Floats:
    return np.array([course(time) if callable(course) else course for time in times])


def _sample(course: Course, t: Floats) -> Floats:
    if not callable(course):
        return np.full_like(t, course)
    knots = np.arange(0, t.max(initial=0) + 0.2, 0.1)
    return np.asarray(np.interp(t, knots, _at(course, knots)))


def _beat_times(
    seconds: float, bpm: Course, swing: float, breath_hz: float, breath_depth: Course, rng: np.random.Generator
) -> Floats:
    """R peaks up to and including the first one past the end."""
    times = [0.5]
    while (now := times[-1]) < seconds:
        rate = bpm(now) if callable(bpm) else bpm
        if not 0 < rate <= 300:
            raise ValueError(f"bpm must be above 0 and at most 300, not {rate}")
        depth = breath_depth(now) if callable(breath_depth) else breath_depth
        waves = depth * np.sin(2 * np.pi * breath_hz * now) + 0.7 * np.sin(2 * np.pi * _MAYER_HZ * now)
        times.append(now + 60 / rate * (1 + swing * (waves + 0.3 * rng.standard_normal())))
    return np.array(times)


def _bell(t: Floats, center: float, sd: float) -> Floats:
    return np.exp(-0.5 * ((t - center) / sd) ** 2)


def _heartbeat(t: Floats, interval: float, width: float, t_height: float) -> Floats:
    """P, Q, R, S and T waves around an R peak at 0. P and T close in as the rate rises."""
    pace = min(np.sqrt(interval), 1.2)
    qrs = _bell(t, 0, width / 8) - 0.1 * _bell(t, -width / 3, width / 12)
    qrs -= 0.2 * _bell(t, width / 3, width / 12)
    p_wave = 0.12 * _bell(t, -width / 2 - 0.12 * pace, 0.022 * pace)
    t_wave = t_height * _bell(t, width / 2 + 0.22 * pace, 0.045 * pace)
    return np.asarray(p_wave + qrs + t_wave)


def _vibration(t: Floats, interval: float) -> Floats:
    """The chest's ringing around an aortic opening of height 1 at 0, and a weaker one as the valve closes."""
    closing = t - 0.3 * min(np.sqrt(interval), 1.1)
    systolic = _bell(t, 0, 0.035) * np.cos(2 * np.pi * 20 * t)
    return np.asarray(systolic + 0.4 * _bell(closing, 0, 0.02) * np.sin(2 * np.pi * 30 * closing))


def _pulse(t: Floats, interval: float) -> Floats:
    """A half-cosine rise from 0 to 1, then a fall with a diastolic wave, back to 0."""
    fallen = np.clip((t - _RISE) / (interval - _RISE), 0, 1)
    since = np.maximum(t - _RISE, 0)
    systolic = 0.55 * _bell(since, 0, 0.09) + 0.45
    diastolic = 0.2 * _bell(since, 0.25, 0.06)
    fall = (systolic + diastolic) * np.cos(np.pi / 2 * fallen**1.5) ** 2
    return np.where(t < _RISE, np.sin(np.pi / 2 * t / _RISE) ** 2, fall)


def _swing(t: Floats, hz: float, rng: np.random.Generator) -> Floats:
    """A limb's movement: a wandering cadence with one harmonic."""
    start, wander, harmonic = rng.uniform(0, 2 * np.pi, 3)
    phase = 2 * np.pi * hz * t + start + 0.8 * np.sin(2 * np.pi * 0.04 * t + wander)
    return np.asarray(np.sin(phase) + 0.3 * np.sin(2 * phase + harmonic))
