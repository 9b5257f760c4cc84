"""Tables of spans in time, with `start` and `end`."""

import numpy as np
from numpy.typing import NDArray

from wbs._arrays import Table
from wbs._signals.source import Floats


def overlap(spans: Table, starts: Floats, ends: Floats) -> NDArray[np.bool_]:
    """Whether the time from each start to its end meets any of the spans, which must be in order."""
    return np.asarray(np.searchsorted(spans["start"], ends) > np.searchsorted(spans["end"], starts, side="right"))


def runs(times: Floats, flags: NDArray[np.bool_]) -> Table:
    """A span for each run of flagged times, from its first to its last."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    spans = np.empty(len(edges) // 2, [("start", np.float64), ("end", np.float64)])
    spans["start"], spans["end"] = times[edges[::2]], times[edges[1::2] - 1]
    return spans
