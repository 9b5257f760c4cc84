"""A recording's pressure readings as one table: when the wearer slept, moved or lay, and which readings count."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from wbs._arrays import Table
from wbs._base.errors import InputError
from wbs._core.generated.care import WHO_CLASSES
from wbs._signals.kinds import Kind
from wbs._signals.recording import Recording, Signal
from wbs.care import who_class

Values = NDArray[np.float64]

FLAGS = (Kind.MOVING, Kind.LYING)
_DAY = 86400
# mmHg. Wide enough to keep a real crisis; what lies outside is a monitor's error code or an artifact.
_SYSTOLIC_RANGE = (50, 300)
_DIASTOLIC_RANGE = (20, 200)
_COLUMNS = np.dtype(
    [
        *((name, np.float64) for name in ("time", "systolic", "diastolic", "awake")),
        *((name, np.bool_) for name in ("moving", "lying", "used")),
        ("who_class", f"U{max(map(len, WHO_CLASSES))}"),
    ]
)


@dataclass(frozen=True)
class AmbulatoryOptions:
    """The user's choices, checked."""

    sleep: tuple[tuple[int, int], ...] = ()  # from and to, in seconds after midnight
    exclude: tuple[Kind, ...] = ()

    @classmethod
    def parse(cls, sleep: str | None, exclude: str | Iterable[str]) -> "AmbulatoryOptions":
        """From the arguments of `ambulatory_summary`."""
        names = [exclude] if isinstance(exclude, str) else list(exclude)
        for name in names:
            if name not in FLAGS:
                raise InputError(f"exclude takes 'moving' or 'lying', not {name!r}")
        hours = () if sleep is None else tuple(_hours(span) for span in str(sleep).split(","))
        return cls(hours, tuple(flag for flag in FLAGS if flag in names))


def _hours(text: str) -> tuple[int, int]:
    clock = r"\s*([01]?\d|2[0-3]|24(?!:(?!00)))(?::([0-5]\d))?\s*"
    if found := re.fullmatch(f"{clock}-{clock}", text):
        start, end = ((3600 * int(found[i]) + 60 * int(found[i + 1] or 0)) % _DAY for i in (1, 3))
        if start != end:
            return start, end
    raise InputError(f"sleep takes two different times of day, as in '23:00-07:00', not {text!r}")


def first_of(signals: Sequence[Signal], kind: Kind) -> Signal | None:
    """The first signal of a kind."""
    return next((signal for signal in signals if signal.kind is kind), None)


def times_of(signal: Signal) -> Values:
    """The time of each value, evenly sampled or not."""
    return np.arange(len(signal.values)) / signal.fs if signal.fs else np.asarray(signal.times)


def readings_table(recording: Recording, options: AmbulatoryOptions) -> Table:
    """A row for every reading, failed ones too, in order of time."""
    systolic, diastolic = (first_of(recording.signals, kind) for kind in (Kind.SBP, Kind.DBP))
    if systolic is None or diastolic is None:
        listed = ", ".join(f"{s.name!r} ({s.kind})" for s in recording.signals[:12]) or "nothing"
        raise InputError(f"a 24-hour summary needs readings of kind sbp and dbp, but the recording has {listed}")
    times = times_of(systolic)
    if not np.array_equal(times, times_of(diastolic)):
        raise InputError(f"{systolic.name} and {diastolic.name} must have the same times")
    table = np.zeros(len(times), _COLUMNS)
    table["time"], table["systolic"], table["diastolic"] = times, systolic.values, diastolic.values
    if options.sleep:
        table["awake"] = ~_in_hours(times, recording.start, options.sleep)
    else:
        table["awake"] = _state_at(times, first_of(recording.signals, Kind.AWAKE))
    for flag in FLAGS:
        signal = first_of(recording.signals, flag)
        if signal is None and flag in options.exclude:
            raise InputError(f"{flag} readings cannot be left out, since there is no column '{flag}'")
        table[flag] = _state_at(times, signal) == 1

    good = _within(systolic.values, _SYSTOLIC_RANGE) & _within(diastolic.values, _DIASTOLIC_RANGE)
    good &= systolic.values > diastolic.values
    pressures = zip(systolic.values[good].tolist(), diastolic.values[good].tolist(), strict=True)
    table["who_class"][good] = [who_class(*pair) for pair in pressures]
    table["used"] = good
    if Kind.MOVING in options.exclude:
        table["used"] &= ~table["moving"]
    if Kind.LYING in options.exclude:
        table["used"] &= ~table["lying"] | (table["awake"] == 0)  # or the whole night would go
    return table[np.argsort(times, kind="stable")]


def _within(values: Values, limits: tuple[int, int]) -> NDArray[np.bool_]:
    return (values >= limits[0]) & (values <= limits[1])


def _in_hours(times: Values, start: datetime | None, spans: Iterable[tuple[int, int]]) -> NDArray[np.bool_]:
    if start is None:
        raise InputError("hours of sleep need the time of day; give the readings dates and times, or an awake column")
    clock = (times + 3600 * start.hour + 60 * start.minute + start.second + start.microsecond / 1e6).round(3)
    return np.asarray(np.any([(clock - begin) % _DAY < (end - begin) % _DAY for begin, end in spans], axis=0))


def _state_at(times: Values, signal: Signal | None) -> Values:
    """1, 0 or NaN at each time. A signal with times of its own, such as a diary, holds until its next value."""
    if signal is None:
        return np.full(len(times), np.nan)
    states, own = np.abs(np.sign(signal.values)), times_of(signal)
    if np.array_equal(own, times):
        return states
    order = np.argsort(own, kind="stable")
    return np.append(np.nan, states[order])[np.searchsorted(own[order], times, side="right")]
