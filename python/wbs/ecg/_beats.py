"""QRS detection."""

from typing import Literal

from numpy.typing import ArrayLike

from wbs._arrays import Table, as_samples
from wbs._base.errors import InputError
from wbs._base.processors import allowed_threads
from wbs._core.generated.ecg import AMON, BEAT, BeatConfig

Method = Literal["default", "amon"]


class BeatDetector:
    """The streaming form of `detect_beats`: any chunking gives each channel the same beats.

    A clear beat comes within 0.5 s and a doubtful one within 2 s. Those of the first 1.7 s (8 s for "amon") come when
    that learning period ends.
    """

    def __init__(self, fs: float, *, method: Method = "default") -> None:
        if method not in ("default", "amon"):
            raise InputError(f"method must be 'default' or 'amon', not {method!r}")
        self._stream = (AMON if method == "amon" else BEAT).open(BeatConfig(rate_hz=fs))

    def push(self, chunk: ArrayLike) -> Table:
        """The beats that these samples settle."""
        return self._stream.push(as_samples(chunk, "ecg"))

    def flush(self) -> Table:
        """The last beats. This ends the stream."""
        return self._stream.flush()


def detect_beats(ecg: ArrayLike, fs: float, *, method: Method = "default") -> Table:
    """Find the heartbeats in an unfiltered ECG of any unit and polarity, sampled at 50 to 4000 Hz.

    Each row has the `time` of the main QRS peak in seconds, its nearest `sample`, the `interval` since the previous
    beat (NaN for the first and across a gap), a `quality` (trust it from 0.5), the `channel`, and whether its shape
    is `unusual`, as that of a ventricular beat is.

    `method="amon"` is the simple detector of Anliker et al. (2004), which does not withstand noise.
    """
    return BeatDetector(fs, method=method)._stream.finish(as_samples(ecg, "ecg"), allowed_threads())
