"""Ambient light and motion, as in the ring sensor of Asada et al. 2003."""

import numpy as np
from numpy.typing import ArrayLike

from wbs._arrays import Floats, Table, as_samples
from wbs._core.generated.ppg import AMBIENT, MOTION, MOTION_CANCELER, AmbientConfig, MotionConfig


def subtract_ambient(ppg: ArrayLike, ambient: ArrayLike) -> Floats:
    """`ppg` less the light measured with the LEDs off. It has no state, so it serves for chunks too.

    `ambient` has one channel, or one for each of `ppg`. Unsigned counts do not wrap.
    """
    lit, dark = as_samples(ppg, "ppg"), as_samples(ambient, "ambient")
    if lit.shape[1:] == dark.shape[1:] > (1,):
        return np.column_stack([subtract_ambient(*pair) for pair in zip(lit.T, dark.T, strict=True)])
    return AMBIENT.open(AmbientConfig()).push(lit, dark)


class MotionDetector:
    """The streaming form of `detect_motion`. A window comes as soon as it ends."""

    def __init__(self, fs: float, *, threshold: float | None = None) -> None:
        self._stream = MOTION.open(MotionConfig(rate_hz=fs, threshold=threshold))

    def push(self, chunk: ArrayLike) -> Table:
        """Take the next samples, and return the windows that they complete."""
        return self._stream.push(as_samples(chunk, "motion"))

    def flush(self) -> Table:
        """End the stream. The table is empty, since an unfinished window is not reported."""
        return self._stream.flush()


def detect_motion(motion: ArrayLike, fs: float, *, threshold: float | None = None) -> Table:
    """Tell for each second whether the sensor moves: `start end level moving`.

    One channel of `motion` is a second photodiode with its DC level; two or three are an accelerometer in g. `level`
    is the root mean square from 0.3 to 8 Hz, as a share of the steady light or in g, and NaN if a sample is missing.
    `moving` means that it exceeds `threshold`, by default 0.001 for a photodiode and 0.03 for an accelerometer.
    """
    return MotionDetector(fs, threshold=threshold).push(motion)


class MotionCanceler:
    """The streaming form of `cancel_motion`. It gives a sample for each sample, so nothing is flushed."""

    def __init__(self, fs: float, *, threshold: float | None = None) -> None:
        self._stream = MOTION_CANCELER.open(MotionConfig(rate_hz=fs, threshold=threshold))

    def push(self, ppg: ArrayLike, motion: ArrayLike) -> Floats:
        """Clean the next samples."""
        return self._stream.push(as_samples(ppg, "ppg"), as_samples(motion, "motion"))


def cancel_motion(ppg: ArrayLike, fs: float, *, motion: ArrayLike, threshold: float | None = None) -> Floats:
    """`ppg` less what `motion` explains, by Widrow's adaptive canceler. It keeps its shape and DC level.

    `motion` and `threshold` are as in `detect_motion`. Unlike the paper's canceler, this one rests below the
    threshold and passes the input through, because it would cancel any pulse that leaks into a quiet reference.
    """
    return MotionCanceler(fs, threshold=threshold).push(ppg, motion)
