"""The last day of trusted vitals."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wbs._arrays import Table
from wbs._core.generated.common import TRUSTED

# Each field of `Vitals` that is kept, and the field with its quality.
MEASURES = {
    "heart_rate": "heart_rate_quality",
    "spo2": "spo2_quality",
    "pat": "transit_quality",
    "ptt": "transit_quality",
    "sa": "transit_quality",
    "systolic": "pressure_quality",
    "diastolic": "pressure_quality",
}
LONGEST_SPAN_S = 86400
_STEP_S = 2  # of the most frequent vitals
_POINTS = 300


class Trends:
    """A row for every 2 s, in under 3 MB. Its place follows from its time, so a repeated frame counts once."""

    def __init__(self) -> None:
        self._rows = np.full(LONGEST_SPAN_S // _STEP_S, np.nan, [(name, "f8") for name in ("time", *MEASURES)])

    def add(self, time: float, values: dict[str, float]) -> None:
        """Keep the values, unless they are a day older than the ones in their place."""
        place = int(time // _STEP_S) % len(self._rows)
        if not self._rows["time"][place] > time:
            self._rows[place] = (time, *(values[name] for name in MEASURES))

    def since(self, time: float) -> Table:
        """A copy of the later rows, in no order."""
        rows: Table = self._rows[self._rows["time"] > time]
        return rows


def averaged(rows: Table, now: float, span: float) -> dict[str, Any]:
    """At most 300 points, each the mean of the values in its share of the span, or None if it had only failures."""
    step = max(span / _POINTS, _STEP_S)
    _, groups, sizes = np.unique(rows["time"] // step, return_inverse=True, return_counts=True)
    points: dict[str, Any] = {"span": span, "now": now, "step": step}
    points["time"] = listed(np.bincount(groups, rows["time"]) / sizes)
    for name in MEASURES:
        good = np.isfinite(rows[name])
        counts, sums = (np.bincount(groups[good], weights, len(sizes)) for weights in (None, rows[name][good]))
        points[name] = listed(sums / np.where(counts, counts, np.nan))
    return points


def trusted(quality: float) -> bool:
    """False for NaN too."""
    return quality >= TRUSTED


def listed(values: NDArray[np.float64]) -> list[float | None]:
    """For JSON, which has no NaN."""
    return [value if math.isfinite(value) else None for value in values.round(6).tolist()]
