"""Wave boundaries and intervals, from the main ECG lead. Only normal beats enter the means."""

from collections.abc import Callable
from dataclasses import astuple
from itertools import pairwise

import numpy as np

from wbs import ecg
from wbs._arrays import Table
from wbs._core.generated.common import TRUSTED
from wbs.analysis._job import Stage
from wbs.analysis._rhythm import is_enough
from wbs.analysis._stages.beats import Beats
from wbs.ecg._internal import known_beat_delineator

_WINDOW = 30.0  # s
_VALUES = ("rr", "qrs", "qt", "qtc")
_COLUMNS = [("start", "f8"), ("end", "f8"), ("beats", "i8"), *((name, "f8") for name in _VALUES)]
_SHOWN = (0.25, 0.15)  # s before a typical beat's QRS onset and after its T end


class Waves(Stage):
    """Adds the tables `waves`, `intervals` and `typical_beat`, and the summary `intervals`."""

    pass_number = 2

    def start(self) -> None:
        self._rows: Callable[[], Table] | None = None
        if (rhythm := self.job.result(Beats).best) is None:
            return
        self.job.summary["intervals"] = dict.fromkeys(_VALUES)
        if not rhythm.seconds:
            return
        lead = rhythm.channel
        delineator = known_beat_delineator(rhythm.timed(), lead.fs)
        self._rows = self.job.feed(delineator, lambda block: delineator.push(block[lead]))
        self._lead = lead

    def finish(self) -> None:
        if self._rows is None:
            return
        job = self.job
        waves = job.tables["waves"] = self._rows()
        waves["channel"] = job.source.channels.index(self._lead)
        windows = job.tables["intervals"] = _windows(waves, self._lead.length / self._lead.fs)
        found = job.summary["intervals"]
        for name in _VALUES:
            known = windows[np.isfinite(windows[name])]
            if is_enough(np.sum(known["end"] - known["start"]), job.source.duration):
                found[name] = np.median(known[name])
        if found["qrs"] is not None:
            self._add_typical_beat(waves, found)

    def _add_typical_beat(self, waves: Table, medians: dict[str, float | None]) -> None:
        """The samples of the trusted beat whose intervals are nearest to the medians."""
        distance = np.where((waves["quality"] >= TRUSTED) & ~waves["unusual"], 0.0, np.nan)
        for name in ("rr", "qrs", "qt"):
            if (median := medians[name]) is not None:
                distance += np.abs(waves[name] / median - 1)
        beat, lead, source = waves[np.nanargmin(distance)], self._lead, self.job.source
        start, end = beat["qrs_onset"] - _SHOWN[0], np.nan_to_num(beat["t_end"], nan=beat["time"] + 0.4) + _SHOWN[1]
        values = source.excerpt(start, end)[source.channels.index(lead)]
        table = self.job.tables["typical_beat"] = np.zeros(len(values), [(n, "f8") for n in ("beat", "time", "value")])
        table["beat"], table["value"] = beat["time"], values
        table["time"] = (lead.index(start) + np.arange(len(values))) / lead.fs


def _windows(waves: Table, duration: float) -> Table:
    """The last window takes what is left over, so none is too short for a reading."""
    edges = [*(_WINDOW * np.arange(max(1, duration // _WINDOW))), duration]
    parts = np.split(waves, np.searchsorted(waves["time"], edges[1:-1]))
    rows = [(*span, *astuple(ecg.mean_intervals(part))) for span, part in zip(pairwise(edges), parts, strict=True)]
    return np.array(rows, dtype=_COLUMNS)
