"""The summary of a day of pressure readings."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from wbs._arrays import Table
from wbs._base.statistics import mean, sd, settled
from wbs._signals.recording import Recording
from wbs.bp._ambulatory_readings import AmbulatoryOptions, Values, readings_table

# mmHg from which pressure is high
HIGH_FROM = {
    "systolic": {"all": 130, "awake": 135, "asleep": 120},
    "diastolic": {"all": 80, "awake": 85, "asleep": 70},
}
_DIPPING_BELOW = {"riser": 0, "non-dipper": 0.1, "dipper": 0.2, "extreme": math.inf}
_LEAST_PERCENT, _LEAST_AWAKE, _LEAST_ASLEEP = 70, 20, 7

_HOUR = 3600
_MORNING = 2 * _HOUR
_SHORTEST_NIGHT = 3 * _HOUR  # less is a nap
_LONGEST_WAKING = 2.5 * _HOUR  # between two readings asleep, within one night
_LONGEST_SILENCE = 12 * _HOUR
_RETRY = 300  # s; a reading this soon after another is not on the schedule
_NEARBY = 5  # intervals either side that show the schedule


@dataclass(frozen=True, kw_only=True)
class PeriodStatistics:
    """One pressure over the used readings of a period, in mmHg and not weighted by time. NaN with too few."""

    count: int
    mean: float
    sd: float
    arv: float  # average real variability: the mean absolute step between successive readings
    load: float  # the fraction of readings that are high
    high: bool | None  # whether the mean is


@dataclass(frozen=True, kw_only=True)
class DayStatistics(PeriodStatistics):
    """One pressure over the whole recording, and how it differs between waking and sleep."""

    awake: PeriodStatistics
    asleep: PeriodStatistics
    dip: float  # 1 - asleep mean / awake mean
    dipping: str | None  # "riser", "non-dipper", "dipper" or "extreme"
    morning_surge: float  # the two hours after waking, less the night's trough


@dataclass(frozen=True, eq=False, kw_only=True)
class AmbulatorySummary:
    """A day of readings. The figures are given even when it is not `valid`; `reasons` then says what is lacking.

    `readings` has a row for each: `time systolic diastolic awake moving lying used who_class`.
    """

    systolic: DayStatistics
    diastolic: DayStatistics
    expected: int  # the readings, and those that the gaps between them lack
    valid: bool
    reasons: tuple[str, ...]
    readings: Table = field(repr=False)


def ambulatory_summary(
    recording: Recording, *, sleep: str | None = None, exclude: str | Iterable[str] = ()
) -> AmbulatorySummary:
    """Summarize a recording's `sbp` and `dbp` readings, in mmHg.

    Sleep comes from its `awake` signal, or from `sleep`, which wins: hours on the recording's clock, such as
    "23:00-07:00" or "23:00-07:00,14:00-15:00". With neither, the figures that need sleep are NaN.

    `exclude` leaves out the readings that a signal flags as "moving", as "lying", or both. Lying while asleep is
    kept. Failed and impossible readings are always left out.
    """
    if not isinstance(recording, Recording):
        raise TypeError(f"recording must be a Recording, as from wbs.read(path), not {type(recording).__name__}")
    return summarize(recording, AmbulatoryOptions.parse(sleep, exclude))


def summarize(recording: Recording, options: AmbulatoryOptions) -> AmbulatorySummary:
    """`ambulatory_summary`, with its options already checked."""
    table = readings_table(recording, options)
    systolic, diastolic = (_day(table, column) for column in HIGH_FROM)
    expected = len(table) + _absent(table["time"])
    reasons = []
    if 100 * systolic.count < _LEAST_PERCENT * expected:
        reasons.append(f"{systolic.count} of {expected} expected readings are usable, under {_LEAST_PERCENT} %")
    if np.isnan(table["awake"]).all():
        reasons.append("the time of sleep is unknown")
    else:
        periods = (("awake", systolic.awake.count, _LEAST_AWAKE), ("asleep", systolic.asleep.count, _LEAST_ASLEEP))
        reasons += [f"too few readings {name} ({count} of {least})" for name, count, least in periods if count < least]
    return AmbulatorySummary(
        systolic=systolic,
        diastolic=diastolic,
        expected=expected,
        valid=not reasons,
        reasons=tuple(reasons),
        readings=table,
    )


def reading_limits(table: Table, column: str) -> Values:
    """From where each reading is high: by its own period, or by the 24-hour limit if that is unknown."""
    limits = HIGH_FROM[column]
    periods = [table["awake"] == 1, table["awake"] == 0]
    return np.select(periods, [limits["awake"], limits["asleep"]], limits["all"]).astype(np.float64)


def _day(table: Table, column: str) -> DayStatistics:
    used, limits = table[table["used"]], HIGH_FROM[column]
    whole = _period(used, column, np.ones(len(used), np.bool_), limits["all"])
    awake = _period(used, column, used["awake"] == 1, limits["awake"])
    asleep = _period(used, column, used["awake"] == 0, limits["asleep"])
    dip = 1 - asleep.mean / awake.mean
    surges = np.array([_surge(used, column, *night) for night in _nights(table)])
    return DayStatistics(
        **vars(whole),
        awake=awake,
        asleep=asleep,
        dip=dip,
        dipping=next((name for name, limit in _DIPPING_BELOW.items() if settled(dip) < limit), None),
        morning_surge=mean(surges[np.isfinite(surges)]),
    )


def _period(used: Table, column: str, inside: NDArray[np.bool_], limit: float) -> PeriodStatistics:
    values = used[column][inside]
    return PeriodStatistics(
        count=len(values),
        mean=mean(values),
        sd=sd(values),
        arv=mean(np.abs(np.diff(used[column]))[inside[1:] & inside[:-1]]),
        load=mean((values >= reading_limits(used, column)[inside]).astype(np.float64)),
        high=settled(mean(values)) >= limit if len(values) else None,
    )


def _nights(table: Table) -> list[tuple[float, float]]:
    """The times of each night's first and last reading asleep."""
    asleep = table["awake"] == 0
    times, woke = table["time"][asleep], np.diff(np.cumsum(table["awake"] == 1)[asleep]) > 0
    breaks = np.flatnonzero(np.diff(times) > np.where(woke, _LONGEST_WAKING, _LONGEST_SILENCE)) + 1
    return [(run[0], run[-1]) for run in np.split(times, breaks) if len(run) and run[-1] - run[0] >= _SHORTEST_NIGHT]


def _surge(used: Table, column: str, first: float, last: float) -> float:
    """The trough is the mean of the lowest reading asleep and its two neighbors, pooled if several are lowest."""
    times, values = used["time"], used[column]
    night = np.flatnonzero((used["awake"] == 0) & (times >= first) & (times <= last))
    if not len(night):
        return math.nan
    lowest = night[values[night] == values[night].min()]
    around = np.unique(np.clip(lowest[:, None] + [-1, 0, 1], 0, len(used) - 1))
    morning = (used["awake"] == 1) & (times > last) & (times <= last + _MORNING)
    return mean(values[morning]) - mean(values[around])


def _absent(times: Values) -> int:
    """Readings that the gaps would have held, since many monitors write no row for a failure.

    The schedule is taken from the slower side of each gap, because it usually slows at night.
    """
    gaps = np.diff(times)
    gaps = gaps[gaps >= _RETRY]
    if len(gaps) < 2:
        return 0
    padded = np.pad(gaps, _NEARBY, constant_values=np.median(gaps))
    medians = np.median(np.lib.stride_tricks.sliding_window_view(padded, _NEARBY), axis=1)
    usual = np.maximum(medians[: len(gaps)], medians[-len(gaps) :])
    return int(np.maximum(np.round(gaps / usual) - 1, 0).sum())
