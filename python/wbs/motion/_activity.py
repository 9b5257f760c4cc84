"""Activity, posture and rest, from two or three axes of acceleration."""

import math

import numpy as np
from numpy.typing import ArrayLike

from wbs._arrays import Table, as_samples
from wbs._base.errors import InputError
from wbs._core.generated.motion import ACTIVITY, POSTURE, REST, ActivityConfig, PostureConfig, RestConfig
from wbs._core.stages import Stream


class _Windows:
    _stream: Stream

    def push(self, chunk: ArrayLike) -> Table:
        """Take the next samples, and return the windows that they complete."""
        return self._stream.push(as_samples(chunk, "acc"))

    def flush(self) -> Table:
        """End the stream. The table is empty, since an unfinished window is not reported."""
        return self._stream.flush()


def _run(stream: _Windows, acc: ArrayLike) -> Table:
    return np.concatenate([stream.push(acc), stream.flush()])


class ActivityMeter(_Windows):
    """The streaming form of `activity`."""

    def __init__(self, fs: float) -> None:
        self._stream = ACTIVITY.open(ActivityConfig(rate_hz=fs))


def activity(acc: ArrayLike, fs: float) -> Table:
    """Tell walking and running from arm movements, by the periodic signature of gait (Anliker et al. 2004).

    Args:
        acc: (n, 3) in g, gravity included, from the wrist or trunk. (n, 2) serves if the axes span the vertical.
        fs: Sampling rate, from 10 to 4000 Hz.

    Returns:
        A window of 6 s every 2 s: `start`, `end`, `level` (the root mean square of the magnitude above 0.7 Hz, in g;
        NaN without a signal), `aerobic` (walking or running) and `cadence` (steps a minute; NaN unless aerobic).
    """
    return _run(ActivityMeter(fs), acc)


def as_direction(upright: ArrayLike) -> tuple[float, ...]:
    """`upright` as a unit vector of two or three values."""
    try:
        vector = np.asarray(upright, dtype=np.float64)
    except (TypeError, ValueError):
        vector = np.empty(0)
    if vector.shape not in ((2,), (3,)) or not 0 < (size := math.hypot(*vector)) < math.inf:
        raise InputError("upright must be the accelerometer's reading when standing: two or three numbers, not all 0")
    return tuple(float(part) / size for part in vector)


class PostureDetector(_Windows):
    """The streaming form of `posture`."""

    def __init__(self, fs: float, *, upright: ArrayLike) -> None:
        direction = as_direction(upright)
        self._axes = len(direction)
        self._stream = POSTURE.open(PostureConfig(rate_hz=fs, upright=(*direction, 0.0)[:3]))

    def push(self, chunk: ArrayLike) -> Table:
        """Take the next samples, and return the windows that they complete."""
        samples = as_samples(chunk, "acc")
        if len(samples) and samples.shape[1:] != (self._axes,):
            raise InputError(f"upright has {self._axes} values, so acc must have the shape (n, {self._axes})")
        return super().push(samples)


def posture(acc: ArrayLike, fs: float, *, upright: ArrayLike) -> Table:
    """Tell upright from lying, against a calibrated upright (D'Angelo, Lohmann and Lueth).

    Args:
        acc: (n, 3) or (n, 2) in g, gravity included, from the trunk.
        fs: Sampling rate, from 10 to 4000 Hz.
        upright: The mean of `acc` while the wearer stands. Only its direction counts.

    Returns:
        A window for each 2 s: `start`, `end`, `vertical` (gravity along `upright`, in g), `upright` (0.4 g or more,
        which includes sitting) and `lying`. Without a signal, `vertical` is NaN and both are false.
    """
    return _run(PostureDetector(fs, upright=upright), acc)


class RestDetector(_Windows):
    """The streaming form of `rest`."""

    def __init__(self, fs: float, *, quiescent: float | None = None) -> None:
        self._stream = REST.open(RestConfig(rate_hz=fs, quiescent=quiescent))


def rest(acc: ArrayLike, fs: float, *, quiescent: float | None = None) -> Table:
    """Tell when the wearer has rested long enough for a cuff measurement (D'Angelo, Lohmann and Lueth).

    Args:
        acc: (n, 3) or (n, 2) in g, gravity included.
        fs: Sampling rate, from 10 to 4000 Hz.
        quiescent: The magnitude at rest, in g, as the paper calibrates it. By default each second's mean vector
            serves, which holds in every posture.

    Returns:
        A window for each second: `start`, `end`, `excess` (each second's peak above the quiescent value, averaged over
        the last 10 s; NaN without a signal), `still` (within 0.1 g) and `rested` (still for the last 3 min).
    """
    return _run(RestDetector(fs, quiescent=quiescent), acc)
