"""Readings that a device has already worked out, such as cuff pressures."""

import numpy as np

from wbs.analysis._job import Stage
from wbs.io import Kind, Signal

_KINDS = (Kind.SBP, Kind.DBP, Kind.HEART_RATE, Kind.SPO2, Kind.INTERVAL)
_COLUMNS = np.dtype([("time", np.float64), ("value", np.float64)])


class Readings(Stage):
    """Adds a table `readings_<kind>` for the first signal of each kind, and its plain statistics."""

    def finish(self) -> None:
        for kind in _KINDS:
            signal = next((s for s in self.job.source.readings if s.kind is kind), None)
            if signal is None:
                continue
            table = self.job.tables[f"readings_{kind}"] = np.zeros(len(signal.values), _COLUMNS)
            # No living wearer reads zero or less: devices write that when they have no reading.
            table["time"] = signal.times
            table["value"] = np.where(signal.values > 0, signal.values * _scale(signal), np.nan)
            values = table["value"][np.isfinite(table["value"])]
            self.job.summary.setdefault("readings", {})[str(kind)] = {
                "count": len(values),
                "mean": values.mean() if len(values) else None,
                "min": values.min() if len(values) else None,
                "max": values.max() if len(values) else None,
            }


def _scale(signal: Signal) -> float:
    """The factor to seconds or percent where no unit is stated, since the two usual ones cannot be confused."""
    known = signal.values[signal.values > 0]
    if signal.unit or not len(known):
        return 1.0
    if signal.kind is Kind.INTERVAL and np.median(known) > 100:
        return 1e-3
    return 100.0 if signal.kind is Kind.SPO2 and known.max() <= 1 else 1.0
