"""Readings that a device has already worked out, such as cuff pressures."""

from functools import partial

import numpy as np

from wbs._signals.source import Channel, Floats
from wbs.analysis._block import Block
from wbs.analysis._job import Stage
from wbs.io import Kind, Signal

_KINDS = (Kind.SBP, Kind.DBP, Kind.HEART_RATE, Kind.SPO2, Kind.INTERVAL)
_COLUMNS = np.dtype([("time", np.float64), ("value", np.float64)])


class Readings(Stage):
    """Adds a table `readings_<kind>` for the first signal of each kind, and its plain statistics."""

    def start(self) -> None:
        self._signals = list(self.job.source.readings)
        self._sampled = self.job.channels(Kind.SPO2)[:1]
        self._parts: list[Floats] = []
        for channel in self._sampled:
            self.job.listen(partial(self._keep, channel))

    def _keep(self, channel: Channel, block: Block) -> None:
        stride = _stride(channel)
        self._parts.append(block[channel][-channel.index(block.start) % stride :: stride].copy())

    def finish(self) -> None:
        for channel in self._sampled:
            kept = np.concatenate([np.empty(0), *self._parts])
            times = np.arange(len(kept)) * _stride(channel) / channel.fs
            self._signals.append(Signal(channel.name, channel.kind, kept, channel.unit, times=times))
        for kind in _KINDS:
            signal = next((s for s in self._signals if s.kind is kind), None)
            if signal is None:
                continue
            table = self.job.tables[f"readings_{kind}"] = np.zeros(len(signal.values), _COLUMNS)
            # No living wearer reads zero or less: devices write that when they have no reading.
            table["time"] = signal.times
            table["value"] = np.where(signal.values > 0, signal.values * _scale(signal), np.nan)
            if kind is Kind.SPO2:
                table["value"][table["value"] > 100.5] = np.nan  # 127 and 255 are common for the same
            values = table["value"][np.isfinite(table["value"])]
            self.job.summary.setdefault("readings", {})[str(kind)] = {
                "count": len(values),
                "mean": values.mean() if len(values) else None,
                "min": values.min() if len(values) else None,
                "max": values.max() if len(values) else None,
            }


def _stride(channel: Channel) -> int:
    """Sleep recorders repeat an oximeter's value at their own rate. About one a second is all there is."""
    return max(1, int(channel.fs))


def _scale(signal: Signal) -> float:
    """The factor to seconds or percent where no unit is stated, since the two usual ones cannot be confused."""
    known = signal.values[signal.values > 0]
    if signal.unit or not len(known):
        return 1.0
    if signal.kind is Kind.INTERVAL and np.median(known) > 100:
        return 1e-3
    return 100.0 if signal.kind is Kind.SPO2 and known.max() <= 1 else 1.0
