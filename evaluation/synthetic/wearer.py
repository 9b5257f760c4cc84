"""A short recording in one call, from the same waveforms as `Wearer`, for tests that set each detail themselves."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wbs.sim._body import _waves
from wbs.sim._body._waves import AMBIENT_LEVEL, FOOT, IR_LEVEL, RED_LEVEL, REFERENCE_LEVEL, RISE, Floats

Course = float | Callable[[float], float]

_PEP = 0.08  # s
_PTT = 0.12 + FOOT  # s; a finger's pulse, which starts to rise 0.2 s after the R peak
_PERFUSION = 0.02  # infrared pulse over its steady level


@dataclass(frozen=True)
class Simulated:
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
) -> Simulated:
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
    rises = openings + _at(ptt, beats) - FOOT
    ecg, scg, ppg = np.zeros_like(t), np.zeros_like(t), np.zeros_like(t)
    for i, (beat, interval) in enumerate(zip(beats[:-1], np.diff(beats), strict=True)):
        near = slice(*np.searchsorted(t, [beat - 0.4, beat + 0.7]))
        ecg[near] += _waves.heartbeat(t[near] - beat, interval, qrs_width, t_height)
        scg[near] += _waves.vibration(t[near] - openings[i], interval)
        near = slice(*np.searchsorted(t, rises[i : i + 2]))
        ppg[near] = _waves.pulse(t[near] - rises[i], rises[i + 1] - rises[i])

    effort = _sample(motion, t)
    swing = effort * _swing(t, motion_hz, rng)
    sway = effort * _swing(t, motion_hz, rng)
    acc = np.column_stack([0.5 * swing, 0.3 * sway, 1 + 0.2 * swing * sway])
    artifact = 0.4 * swing + 0.1 * sway
    ratio = _waves.red_ratio(_sample(spo2, t))
    ambient = AMBIENT_LEVEL * (1 + 0.2 * np.sin(2 * np.pi * 0.05 * t))

    def hiss() -> Floats:
        return noise * rng.standard_normal(t.size)

    def photodiode(level: float, absorbed: Floats) -> Floats:
        return np.asarray(level * np.exp(-_PERFUSION * (absorbed + artifact + hiss())) + ambient)

    blood = ppg + 0.1 * breath
    rises = rises[rises + RISE < seconds]
    return Simulated(
        fs=fs,
        ecg=ecg + 0.05 * breath + 0.1 * swing + hiss(),
        ppg=ppg,
        red=photodiode(RED_LEVEL, ratio * blood),
        ir=photodiode(IR_LEVEL, blood),
        ambient=ambient + 100 * hiss(),
        reference=photodiode(REFERENCE_LEVEL, np.zeros_like(t)),
        acc=acc + 0.3 * np.column_stack([hiss(), hiss(), hiss()]),
        scg=_sample(scg_height, t) * (scg + 0.5 * breath + 5 * hiss()) + 0.1 * sway,
        beat_times=beats[beats < seconds],
        aortic_openings=openings[beats < seconds],
        pulse_peaks=rises + RISE,
        pulse_feet=rises + FOOT,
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
        breath = depth * np.sin(2 * np.pi * breath_hz * now)
        times.append(now + _waves.sinus_interval(now, rate, swing, breath, rng.standard_normal()))
    return np.array(times)


def _swing(t: Floats, hz: float, rng: np.random.Generator) -> Floats:
    """A limb's movement: a wandering cadence with one harmonic."""
    start, wander, harmonic = rng.uniform(0, 2 * np.pi, 3)
    phase = 2 * np.pi * hz * t + start + 0.8 * np.sin(2 * np.pi * 0.04 * t + wander)
    return np.asarray(np.sin(phase) + 0.3 * np.sin(2 * phase + harmonic))
