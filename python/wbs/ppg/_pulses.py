"""Pulses, and how much of a recording they cover."""

import numpy as np
from numpy.typing import ArrayLike

from wbs._arrays import Table, as_samples, join_events
from wbs._base.errors import InputError
from wbs._base.processors import allowed_threads
from wbs._core.generated.common import TRUSTED
from wbs._core.generated.ppg import POLARITIES, PULSE, Polarity, PulseConfig


class PulseDetector:
    """The streaming form of `detect_pulses`.

    A pulse comes within 1 s of its peak. Those of the learning period, the first 4 s or so, come at its end.
    """

    def __init__(self, fs: float, *, polarity: Polarity = "auto") -> None:
        if polarity not in POLARITIES:
            raise InputError(f"polarity must be 'auto', 'up' or 'down', not {polarity!r}")
        self._stream = PULSE.open(PulseConfig(rate_hz=fs, polarity=polarity))

    def push(self, chunk: ArrayLike) -> Table:
        """Take the next samples, and return the pulses that they settle."""
        return self._stream.push(as_samples(chunk, "ppg"))

    def flush(self) -> Table:
        """End the stream, and return the last pulses."""
        return self._stream.flush()


def detect_pulses(ppg: ArrayLike, fs: float, *, polarity: Polarity = "auto") -> Table:
    """Find the pulses of a PPG in any unit, sampled at 20 to 4000 Hz.

    `polarity` says which way systole points: "up" as on a monitor, or "down" as in raw light counts.

    The table is ordered by `channel`, then by `time`, the systolic peak. `foot` is where the steepest tangent meets the
    level of the trough. Both are in seconds and lie between samples. `interval` is from the last peak, and NaN across
    a gap, a flat stretch or more than 3 s. `amplitude` is from trough to peak. Trust a `quality` of 0.5 or more.
    """
    return PulseDetector(fs, polarity=polarity)._stream.finish(as_samples(ppg, "ppg"), allowed_threads())


def usable_share(pulses: Table, duration: float) -> float:
    """The share, from 0 to 1, of `duration` seconds that lies between two consecutive trusted pulses.

    With several channels, a moment counts if it is usable in any of them.
    """
    if not 0 <= duration < np.inf:
        raise InputError(f"duration must be the recording's length in seconds, not {duration}")
    pulses = join_events(pulses)
    trusted = pulses["quality"] >= TRUSTED
    same_channel = np.diff(pulses["channel"]) == 0
    closing = pulses[1:][trusted[1:] & trusted[:-1] & same_channel & np.isfinite(pulses["interval"][1:])]
    if duration == 0 or len(closing) == 0:
        return 0.0
    # Sorted apart, starts and ends still bound the same union, and each span can overlap only the one before it.
    starts, ends = np.sort(closing["time"] - closing["interval"]), np.sort(closing["time"])
    starts[1:] = np.maximum(starts[1:], ends[:-1])
    return min(1.0, float(np.sum(ends - starts)) / duration)
