"""Which beats or pulses a summary may rest on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wbs import hrv
from wbs._arrays import Table
from wbs._core.generated.common import TRUSTED
from wbs._signals.source import Channel, Floats
from wbs.analysis._job import Job
from wbs.analysis._views import Trace

_NEIGHBORS = 5  # on either side
_FEWEST_INTERVALS = 3
_SHORTEST_FIBRILLATION = 30.0  # s, as in the clinical definition; half of a recording shorter than a minute


@dataclass(frozen=True, eq=False)
class Rhythm:
    """The pulses of one channel, or the beats of all leads with the main one."""

    channel: Channel
    table: Table
    trusted: NDArray[np.bool_]
    intervals: Floats  # s since the event before where both are trusted, else 0

    @property
    def seconds(self) -> float:
        """How much of the channel trusted intervals cover."""
        return float(self.intervals.sum())

    def timed(self, calm: NDArray[np.bool_] | bool = True) -> Table:
        """The table, with no quality where an event's timing may not be judged."""
        table = self.table.copy()
        table["quality"][~np.logical_and(self.trusted, calm)] = 0
        return table

    def fibrillation(self, duration: float, calm: NDArray[np.bool_] | bool = True) -> Table:
        """The episodes that are long enough to report in a recording of this duration."""
        found = hrv.detect_fibrillation(self.timed(calm))
        return np.asarray(found[found["end"] - found["start"] >= min(_SHORTEST_FIBRILLATION, duration / 2)])

    def publish(self, job: Job, name: str, label: str, envelope: Floats) -> None:
        """Make this the job's table and summary called `name`, and a trace to show."""
        channel = self.channel
        job.tables[name] = self.table
        share = min(1.0, self.seconds * channel.fs / max(channel.length, 1))
        job.summary[name] = {"channel": channel.name, "count": self.trusted.sum(), "usable": share}
        job.traces.append(Trace(channel, label, self.table["time"], self.trusted, self.intervals, envelope))


def is_enough(seconds: float, duration: float) -> bool:
    """Whether this much trusted signal is more than long noise would produce by chance."""
    return seconds > 0 and seconds >= min(30.0, duration / 5)


def gate_by_neighbors(channel: Channel, table: Table) -> Rhythm:
    """Trust an event only among trusted neighbors, because noise too passes now and then."""
    good = table["quality"] >= TRUSTED
    at = np.arange(len(good))
    low, high = np.maximum(at - _NEIGHBORS, 0), np.minimum(at + _NEIGHBORS + 1, len(good))
    before = np.concatenate([[0], np.cumsum(good)])
    return trusting(channel, table, good & (2 * (before[high] - before[low]) >= high - low))


def trusting(channel: Channel, table: Table, trusted: NDArray[np.bool_]) -> Rhythm:
    """The rhythm of these events, or of none if they are too few."""
    intervals = np.nan_to_num(table["interval"]).astype(np.float64) * trusted
    intervals[1:] *= trusted[:-1]
    enough = is_enough(intervals.sum(), channel.length / channel.fs)
    if not enough or np.count_nonzero(intervals) < _FEWEST_INTERVALS:
        return Rhythm(channel, table, np.zeros_like(trusted), np.zeros_like(intervals))
    return Rhythm(channel, table, trusted, intervals)


def best(rhythms: Sequence[Rhythm]) -> Rhythm | None:
    """The one with the most trusted time, weighted by quality. The first wins a tie."""
    return max(rhythms, key=lambda r: float(r.intervals @ r.table["quality"]), default=None)
