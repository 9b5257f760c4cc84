"""Wave boundaries and the intervals between them."""

import numpy as np
from numpy.typing import ArrayLike

from wbs._arrays import Table, as_samples
from wbs._base.errors import InputError
from wbs._base.processors import allowed_threads
from wbs._core.generated.ecg import INTERVALS, WAVES, Intervals, IntervalsConfig, WavesConfig
from wbs._core.stage import as_record
from wbs.ecg._beats import Method

_AVERAGED = frozenset(("rr", "qrs", "qt", "quality", "channel", "unusual"))  # the columns that the means need


class Delineator:
    """The streaming form of `delineate`: any chunking gives each channel the same rows.

    A beat's row comes when the next beat has been found, or else after 3 s.
    """

    def __init__(self, fs: float, *, method: Method = "default") -> None:
        if method not in ("default", "amon"):
            raise InputError(f"method must be 'default' or 'amon', not {method!r}")
        self._stream = WAVES.open(WavesConfig(rate_hz=fs, amon_rule=method == "amon"))

    def push(self, chunk: ArrayLike) -> Table:
        """The beats that these samples settle."""
        return self._stream.push(as_samples(chunk, "ecg"))

    def flush(self) -> Table:
        """The last beats. This ends the stream."""
        return self._stream.flush()


def delineate(ecg: ArrayLike, fs: float, *, method: Method = "default") -> Table:
    """Mark the waves of each beat in an unfiltered ECG of any unit and polarity, sampled at 50 to 4000 Hz.

    There is a row for each beat of `detect_beats`, with the times `time`, `qrs_onset`, `qrs_offset` and `t_end`, the
    durations `rr`, `qrs`, `qt` and `qtc` (Fridericia), a `quality` (trust it from 0.5), `channel` and `unusual`.
    Then come the time `p_onset`, and `pr`, from there to the QRS onset. All are in seconds, and NaN where a mark cannot
    be set. A P wave counts only if it recurs from beat to beat, so the first beat has none, nor has fibrillation.

    `method="amon"` marks the same beats by the rule of Anliker et al. (2004), whose QRS and QT are far too short.
    It marks no P wave.
    """
    return Delineator(fs, method=method)._stream.finish(as_samples(ecg, "ecg"), allowed_threads())


def mean_intervals(waves: Table) -> Intervals:
    """Average consecutive rows of one lead from `delineate`, over a stretch of steady rate such as 30 s.

    A beat is valid if it and the one before it are trusted and of the usual shape. A mean is withheld if too few beats
    are valid or if they disagree.
    """
    if not isinstance(waves, np.ndarray) or waves.ndim != 1 or not _AVERAGED.issubset(waves.dtype.names or ()):
        raise TypeError("waves must be a table from ecg.delineate")
    if (waves["channel"] != waves["channel"][:1]).any():
        raise InputError("waves holds several leads; choose one, as in waves[waves['channel'] == 0]")
    beats = INTERVALS.records(len(waves))
    beats["beat"]["interval"], beats["beat"]["unusual"] = waves["rr"], waves["unusual"]
    beats["qrs_offset"], beats["t_end"], beats["quality"] = waves["qrs"], waves["qt"], waves["quality"]
    summary = INTERVALS.open(IntervalsConfig())
    summary.take(beats.tobytes())
    return as_record(Intervals, summary.flush()[0])
