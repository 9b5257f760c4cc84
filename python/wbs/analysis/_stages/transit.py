"""Pulse arrival and transit times, from the best ECG lead, the optical channels and an SCG."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from wbs import bp
from wbs._arrays import Table
from wbs._core.generated.bp import PULSE_GRID, SCG_GRID, TRANSIT
from wbs._core.generated.ppg import MOST_PPG_CHANNELS
from wbs.analysis import _sensors
from wbs.analysis._block import Block
from wbs.analysis._job import Stage
from wbs.analysis._rhythm import is_enough
from wbs.analysis._stages.beats import Beats
from wbs.analysis._stages.motion import Motion
from wbs.io import Kind

_STEP, _WINDOW = 2.0, 10.0  # s
_VALUES = ("pat", "pep", "ptt", "sa")


class Transit(Stage):
    """Adds the tables `transit` and `transit_beat`, and the summary `transit`."""

    pass_number = 2

    def start(self) -> None:
        job = self.job
        self._windows: Callable[[], Table] | None = None
        self._optical = _sensors.optical(job)[:MOST_PPG_CHANNELS]
        if not self._optical or (beats := job.result(Beats).best) is None:
            return
        self._chest = job.channels(Kind.SCG)[:1]
        fastest = max([beats.channel, *self._chest], key=lambda channel: channel.fs)
        if not (meter := job.build(bp.TransitMeter, fastest, "transit times")):
            return

        def push(block: Block) -> Table:
            ecg, *scg = block.aligned([beats.channel, *self._chest], fastest).T
            return self._noted(meter.push(ecg, _sensors.light(job, block, self._optical, fastest), *scg))

        self._meter, self._clarity = meter._meter, 0.0
        TRANSIT.details_of(self._meter)
        self._windows = job.feed(self, push)

    def flush(self) -> Table:
        """The meter's last windows."""
        return self._noted(self._meter.flush())

    def _noted(self, windows: Table) -> Table:
        """Keeps the averaged beat of the clearest window so far."""
        averages = TRANSIT.details_of(self._meter)
        clarity = np.where(np.isnan(windows["pat"]), 0, windows["quality"].astype("f4") + np.isfinite(windows["ptt"]))
        if len(windows) and clarity[best := np.argmax(clarity)] > self._clarity:
            self._clarity, self._clearest = clarity[best], (windows["end"][best], averages[best].copy())
        return windows

    def finish(self) -> None:
        if self._windows is None:
            return
        job = self.job
        table = job.tables["transit"] = self._windows()
        positions = np.array([job.source.channels.index(channel) for channel in self._optical])
        table["channel"] = positions[table["channel"]]
        # Steps in time with the heart survive the averaging.
        moving = job.result(Motion).during(table["start"], table["end"])
        table["quality"][moving] = 0
        for name in _VALUES:
            table[name][moving] = np.nan
        found = job.summary["transit"] = {name: self._median(table[name]) for name in _VALUES}
        if not self._chest:
            for name in _VALUES[1:]:
                del found[name]
        if found["pat"] is None:
            found["usable"] = 0.0
            return
        found["usable"] = float(np.isfinite(table["pat"]).mean())
        self._add_clearest_beat(table)

    def _median(self, values: NDArray[np.float64]) -> float | None:
        known = values[np.isfinite(values)]
        seconds = _WINDOW + _STEP * (len(known) - 1) if len(known) else 0
        return float(np.median(known)) if is_enough(seconds, self.job.source.duration) else None

    def _add_clearest_beat(self, table: Table) -> None:
        end, average = self._clearest
        pulse, chest = _timed(average["pulse"], *PULSE_GRID), _timed(average["scg"], *SCG_GRID)
        window = table[table["end"] == end][0]
        if np.isnan(window["pat"]):
            return
        waves = {"ppg": pulse, "scg": chest} if np.isfinite(window["pep"]) else {"ppg": pulse}
        columns = [("end", "f8"), ("signal", "U3"), ("delay", "f8"), ("value", "f8")]
        rows = [(end, name, round(delay, 4), value) for name, wave in waves.items() for delay, value in wave]
        self.job.tables["transit_beat"] = np.array(rows, dtype=columns)


def _timed(wave: NDArray[np.float32], first: float, step: float) -> NDArray[np.float64]:
    """Rows of seconds after the R peak and value."""
    delays = np.float32(first) + np.float32(step) * np.arange(len(wave), dtype=np.float32)
    return np.column_stack([delays, wave]).astype(np.float64)
