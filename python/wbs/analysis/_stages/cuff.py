"""Blood pressure from a cuff's raw pressure."""

import numpy as np
from numpy.lib.recfunctions import append_fields

from wbs import bp
from wbs._arrays import Table
from wbs._core.generated.common import TRUSTED
from wbs.analysis._job import Stage
from wbs.io import Kind, Signal

_VALUES = ("systolic", "diastolic", "mean", "pulse")
_COLUMNS = np.dtype(
    [*((name, np.float64) for name in ("start", "end", *_VALUES, "quality")), ("irregular", bool), ("reason", "U16")]
)


class Cuff(Stage):
    """Adds the tables `cuff` and `cuff_envelope`, and the summary `cuff`.

    `signals` are the recording's own readings, and ours from the raw pressure if it has no systolic ones.
    """

    def start(self) -> None:
        self.signals = list(self.job.source.readings)
        self._meter = None
        self._readings: list[bp.CuffReading] = []
        if not (channels := self.job.channels(Kind.CUFF)):
            return
        channel = self._channel = channels[0]
        if meter := self.job.build(bp.Oscillometer, channel, "blood pressure"):
            self._meter = meter
            self.job.listen(lambda block: self._readings.extend(meter.push(block[channel])))

    def finish(self) -> None:
        if self._meter is None:
            return
        job = self.job
        readings = self._readings + self._meter.flush()
        table = job.tables["cuff"] = np.array([_row(reading) for reading in readings], _COLUMNS)
        if readings:
            job.tables["cuff_envelope"] = _envelopes(readings)
        else:
            job.notes.append(f"{self._channel.name} shows no inflated cuff. Its pressure must be in mmHg.")
        trusted = table[table["quality"] >= TRUSTED]
        if len(trusted) and not any(signal.kind is Kind.SBP for signal in self.signals):
            times = (trusted["start"] + trusted["end"]) / 2
            kinds = {"systolic": Kind.SBP, "diastolic": Kind.DBP}
            self.signals[:0] = [Signal(name, kind, trusted[name], "mmHg", times=times) for name, kind in kinds.items()]
        job.summary["cuff"] = {
            "measurements": len(table),
            "count": len(trusted),
            **{name: trusted[name].mean() if len(trusted) else None for name in _VALUES},
            "irregular": bool(trusted["irregular"].any()),
        }


def _row(reading: bp.CuffReading) -> tuple[object, ...]:
    return (*(getattr(reading, name) for name in (_COLUMNS.names or ())[:-1]), str(reading.reason or ""))


def _envelopes(readings: list[bp.CuffReading]) -> Table:
    """Every beat, with its row in `cuff` as `measurement`."""
    beats = np.concatenate([reading.envelope for reading in readings])
    rows = np.repeat(np.arange(len(readings)), [len(reading.envelope) for reading in readings])
    table: Table = append_fields(beats, "measurement", rows, usemask=False)
    return table
