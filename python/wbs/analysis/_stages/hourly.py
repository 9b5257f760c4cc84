"""The hourly table of a Holter report."""

from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from wbs._signals.source import Floats
from wbs.analysis._job import Stage
from wbs.analysis._spans import overlap
from wbs.analysis._stages.beats import Beats
from wbs.analysis._stages.ectopy import BEAT_COUNTS, EPISODE_COUNTS, Ectopy
from wbs.analysis._stages.heart_rate import HeartRate

_HOUR = 3600.0
_RATES = ("heart_rate", "heart_rate_min", "heart_rate_max")
_COUNTS = ("beats", *BEAT_COUNTS, *EPISODE_COUNTS)
_COLUMNS = [
    *(("start", "f8"), ("end", "f8"), ("clock", "U16")),
    *((name, "f8") for name in ("usable", *_RATES, *_COUNTS, "fibrillation")),
]


class Hourly(Stage):
    """Adds the table `hourly`. Its counts add up to the summary's, and are NaN where we could not have seen any."""

    def finish(self) -> None:
        job, beats = self.job, self.job.result(Beats)
        if (rhythm := beats.best) is None or not rhythm.seconds:
            return
        edges, clocks = _hours(job.source.start, max(lead.length / lead.fs for lead in beats.leads))
        table = job.tables["hourly"] = np.zeros(len(clocks), _COLUMNS)
        table["start"], table["end"], table["clock"] = edges[:-1], edges[1:], clocks

        def hour_of(times: Floats) -> NDArray[np.intp]:
            return np.searchsorted(edges[1:-1], times, side="right")

        def total(times: Floats, weights: Floats | None = None) -> Floats:
            return np.bincount(hour_of(times), weights, len(table)).astype(np.float64)

        times, episodes = rhythm.table["time"], job.result(Ectopy).episodes
        seconds = total(times, rhythm.intervals)
        table["usable"] = np.minimum(seconds / np.diff(edges), 1)
        with np.errstate(invalid="ignore"):
            table["heart_rate"] = 60 * total(times[rhythm.intervals > 0]) / seconds
            table["fibrillation"] = total(times, rhythm.intervals * overlap(beats.fibrillation, times, times)) / seconds
        table["beats"] = total(times)
        for name, label in BEAT_COUNTS.items():
            table[name] = total(times[rhythm.table["label"] == label])
        for name, kind in EPISODE_COUNTS.items():
            table[name] = total(episodes["start"][episodes["kind"] == kind])
        for name in _COUNTS:
            table[name][(seconds == 0) & (table[name] == 0)] = np.nan

        table["heart_rate_min"] = table["heart_rate_max"] = np.nan
        if job.result(HeartRate).rhythm is rhythm:
            windows = job.tables["heart_rate"]
            hours = hour_of((windows["start"] + windows["end"]) / 2)
            np.fmin.at(table["heart_rate_min"], hours, windows["bpm"])
            np.fmax.at(table["heart_rate_max"], hours, windows["bpm"])


def _hours(start: datetime | None, duration: float) -> tuple[Floats, list[str]]:
    """The edges of the clock's hours if `start` is known, or else of the recording's, and the name of each hour."""
    if start is None:
        starts = np.arange(0, duration, _HOUR)
        return np.append(starts, duration), [""] * len(starts)
    first = start.replace(minute=0, second=0, microsecond=0)
    starts = np.arange((first - start).total_seconds(), duration, _HOUR)
    clocks = [f"{first + timedelta(hours=hour):%Y-%m-%dT%H:%M}" for hour in range(len(starts))]
    return np.append(np.maximum(starts, 0), duration), clocks
