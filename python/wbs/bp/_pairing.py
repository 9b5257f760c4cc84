"""Setting cuff readings beside what the patch measured at the time."""

import datetime

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wbs._arrays import Table
from wbs._base.errors import InputError
from wbs._core.generated.common import TRUSTED
from wbs.bp._cuffless import column, column_names

DAILY_WINDOW = 360.0  # s, centered on the reading
ENTERED_WINDOW = 60.0  # s before a reading is entered by hand, in which the cuff measured
_MEASURES = ("pat", "pep", "ptt", "sa", "systolic", "diastolic", "pulse_pressure")


def pair_readings(
    table: Table,
    times: ArrayLike,
    systolic: ArrayLike,
    diastolic: ArrayLike,
    *,
    window: float = DAILY_WINDOW,
    hourly: bool = True,
    start: datetime.datetime | None = None,
) -> Table:
    """Pair cuff readings with a table of `transit_times` or `cuffless_pressure`, as Park et al. 2019 do over a day.

    The trusted rows within `window` seconds, centered on a reading, are averaged. The reading is dropped if they are
    fewer than half of those that so long a stretch should have, or if it is itself NaN or zero. With `hourly`, the
    pairs of each hour are then averaged. The hours are the clock's if `start` gives the recording's start, and
    otherwise count from the first sample.

    Returns `time cuff_systolic cuff_diastolic readings`, the last a count, and the mean of each of the table's
    measurements under its own name.
    """
    cuff = [np.atleast_1d(np.asarray(values, dtype=np.float64)) for values in (times, systolic, diastolic)]
    if cuff[0].ndim != 1 or any(values.shape != cuff[0].shape for values in cuff):
        raise InputError("times, systolic and diastolic must have one value for each reading")
    if not 0 < window < np.inf:
        raise InputError(f"the window must be a positive number of seconds, not {window}")
    readings = np.column_stack(cuff)
    readings = readings[np.isfinite(readings).all(axis=1) & (readings[:, 1:] > 0).all(axis=1)]
    readings = readings[np.argsort(readings[:, 0], kind="stable")]

    names = [name for name in _MEASURES if name in column_names(table)]
    means = _means_around(table, names, readings[:, 0], window)
    rows = np.column_stack([readings, means])[np.isfinite(means).any(axis=1)]
    past_the_hour = 60 * start.minute + start.second + start.microsecond / 1e6 if start else 0
    groups = (rows[:, 0] + past_the_hour) // 3600 if hourly else np.arange(len(rows))
    _, firsts, counts = np.unique(groups, return_index=True, return_counts=True)

    averaged = ["time", "cuff_systolic", "cuff_diastolic", *names]
    pairs = np.zeros(len(firsts), [*((name, np.float64) for name in averaged), ("readings", np.int64)])
    pairs["readings"] = counts
    for name, values in zip(averaged, rows.T, strict=True):
        # A measurement that one of the hour's pairs lacks stays NaN, lest it be set beside the other's cuff reading.
        pairs[name] = np.add.reduceat(values, firsts) / counts
    return pairs


def _means_around(table: Table, names: list[str], times: NDArray[np.float64], window: float) -> NDArray[np.float64]:
    """For each time and column, the mean of the trusted rows nearby, or NaN if under half are there."""
    starts, ends = column(table, "start"), column(table, "end")
    if not names:
        raise InputError(f"the table has none of the columns {', '.join(_MEASURES)}")
    order = np.argsort(starts + ends)
    centers = (starts + ends)[order] / 2
    values = np.column_stack([column(table, name) for name in names])
    values = np.where(column(table, "quality")[:, None] >= TRUSTED, values, np.nan)[order]
    steps = np.diff(np.unique(centers))
    # Counted from the step, so that time before and after the recording is missing too.
    expected = window / np.median(steps) if len(steps) else window / np.max(ends - starts, initial=1)
    means = np.full((len(times), len(names)), np.nan)
    for mean, time in zip(means, times, strict=True):
        first, last = np.searchsorted(centers, [time - window / 2, time + window / 2])
        counts = np.isfinite(values[first:last]).sum(axis=0)
        np.divide(np.nansum(values[first:last], axis=0), counts, out=mean, where=counts >= expected / 2)
    return means
