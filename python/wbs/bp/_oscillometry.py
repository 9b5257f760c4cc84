"""Blood pressure from a cuff."""

from dataclasses import dataclass, field
from math import nan

import numpy as np
from numpy.typing import ArrayLike

from wbs._arrays import Table, as_channel
from wbs._core.generated import bp as core
from wbs._core.generated.bp import OSCILLOMETER, CuffFailure, CuffRatios
from wbs._core.stage import as_record

_SYSTOLIC_RATIO = CuffRatios.systolic_ratio
_DIASTOLIC_RATIO = CuffRatios.diastolic_ratio
_ENVELOPE = np.dtype([("time", "f8"), ("pressure", "f8"), ("amplitude", "f8"), ("fitted", "f8"), ("used", "?")])


@dataclass(frozen=True, eq=False, kw_only=True)
class CuffReading(core.CuffReading):
    """One measurement, in mmHg, beats a minute and seconds. With a `reason`, the pressures and the pulse are NaN.

    `envelope` has a row for each beat: `time pressure amplitude fitted used`. `fitted` is NaN for a rejected beat.
    """

    envelope: Table = field(repr=False)


class Oscillometer:
    """The streaming form of `oscillometric`, for any number of measurements. Each comes once the cuff is empty."""

    def __init__(
        self, fs: float, *, systolic_ratio: float = _SYSTOLIC_RATIO, diastolic_ratio: float = _DIASTOLIC_RATIO
    ) -> None:
        ratios = CuffRatios(systolic_ratio=systolic_ratio, diastolic_ratio=diastolic_ratio)
        self._stream = OSCILLOMETER.open(core.OscillometerConfig(rate_hz=fs, ratios=ratios))
        OSCILLOMETER.details_of(self._stream)

    @property
    def diastolic_passed(self) -> bool:
        """Whether the measurement under way has what it needs, so that the cuff can be released."""
        return bool(OSCILLOMETER.answer_of(self._stream))

    def push(self, chunk: ArrayLike) -> list[CuffReading]:
        """Take the next samples, and return the measurements that they complete."""
        return self._readings(self._stream.push(as_channel(chunk, "cuff")))

    def flush(self) -> list[CuffReading]:
        """End the stream, and return the measurement that was under way, if any."""
        return self._readings(self._stream.flush())

    def _readings(self, rows: Table) -> list[CuffReading]:
        if not len(rows):
            return []
        beats, readings = OSCILLOMETER.details_of(self._stream), []
        for number, row in enumerate(rows):
            envelope = beats[beats["event"] == number][list(_ENVELOPE.names or ())].astype(_ENVELOPE)
            envelope["time"] += row["start"]
            readings.append(as_record(CuffReading, row, envelope=envelope))
        return readings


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
            envelope=np.zeros(0, _ENVELOPE),
        )
    readings = [reading for reading in found if reading.reason is None]
    return readings[-1] if readings else max(found, key=lambda reading: reading.end - reading.start)
