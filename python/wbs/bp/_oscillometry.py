"""Blood pressure from a cuff."""

from dataclasses import dataclass, field
from enum import StrEnum
from math import nan

from numpy.typing import ArrayLike

from wbs._arrays import Table, as_channel
from wbs._base.records import from_row
from wbs._core import oscillometry as _native

_SYSTOLIC_RATIO = 0.47
_DIASTOLIC_RATIO = 0.68


class CuffFailure(StrEnum):
    """Why a measurement gave no reading."""

    NO_DEFLATION = "no_deflation"
    UNDERINFLATED = "underinflated"
    TOO_FAST = "too_fast"
    MOTION = "motion"
    NO_OSCILLATION = "no_oscillation"
    INCOMPLETE = "incomplete"


_REASONS = (None, *CuffFailure)  # in the core's order


@dataclass(frozen=True, eq=False, kw_only=True)
class CuffReading:
    """One measurement, in mmHg, beats a minute and seconds. With a `reason`, the pressures and the pulse are NaN.

    `envelope` has a row for each beat: `time pressure amplitude fitted used`. `fitted` is NaN for a rejected beat.
    """

    reason: CuffFailure | None
    systolic: float
    diastolic: float
    mean: float
    pulse: float
    irregular: bool
    quality: float
    start: float
    end: float
    envelope: Table = field(repr=False)


class Oscillometer:
    """The streaming form of `oscillometric`, for any number of measurements. Each comes once the cuff is empty."""

    def __init__(
        self, fs: float, *, systolic_ratio: float = _SYSTOLIC_RATIO, diastolic_ratio: float = _DIASTOLIC_RATIO
    ) -> None:
        self._stream = _native.Oscillometer(fs, systolic_ratio, diastolic_ratio)

    @property
    def diastolic_passed(self) -> bool:
        """Whether the measurement under way has what it needs, so that the cuff can be released."""
        return self._stream.diastolic_passed()

    def push(self, chunk: ArrayLike) -> list[CuffReading]:
        """Take the next samples, and return the measurements that they complete."""
        return [
            from_row(CuffReading, (_REASONS[row[0]], *row[1:])) for row in self._stream.push(as_channel(chunk, "cuff"))
        ]

    def flush(self) -> list[CuffReading]:
        """End the stream, and return the measurement that was under way, if any."""
        return [from_row(CuffReading, (_REASONS[row[0]], *row[1:])) for row in self._stream.flush()]


def oscillometric(
    cuff: ArrayLike, fs: float, *, systolic_ratio: float = _SYSTOLIC_RATIO, diastolic_ratio: float = _DIASTOLIC_RATIO
) -> CuffReading:
    """Blood pressure and pulse from the raw pressure of a cuff, in mmHg at 25 to 4000 Hz.

    The deflation may be steady, in steps or by hand, with or without the inflation before it. Systolic and diastolic
    lie where the envelope of the oscillations has fallen to their ratio of its peak.

    Of several measurements this returns the last that gave a reading, or else the longest; `Oscillometer` gives all.
    """
    meter = Oscillometer(fs, systolic_ratio=systolic_ratio, diastolic_ratio=diastolic_ratio)
    found = meter.push(cuff) + meter.flush()
    if not found:
        return CuffReading(
            reason=CuffFailure.NO_DEFLATION,
            systolic=nan,
            diastolic=nan,
            mean=nan,
            pulse=nan,
            irregular=False,
            quality=0.0,
            start=nan,
            end=nan,
            envelope=_native.no_beats(),
        )
    readings = [reading for reading in found if reading.reason is None]
    return readings[-1] if readings else max(found, key=lambda reading: reading.end - reading.start)
