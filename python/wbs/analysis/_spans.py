"""Tables of spans in time, with `start` and `end`."""

import numpy as np
from numpy.typing import NDArray

from wbs._arrays import Table
from wbs._recording._source import Floats


def overlap(spans: Table, starts: Floats, ends: Floats) -> NDArray[np.bool_]:
    """Whether the time from each start to its end meets any of the spans, which must be in order."""
    return np.asarray(np.searchsorted(spans["start"], ends) > np.searchsorted(spans["end"], starts, side="right"))
