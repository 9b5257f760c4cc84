"""A table's clock: which columns tell the time, in what unit, and since when."""

import re
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

from wbs._base.errors import InputError
from wbs._signals.kinds import is_time, words
from wbs._signals.source import Floats
from wbs.io._hints import Hints
from wbs.io._table._cells import numbers
from wbs.io._table._dates import DAY, EPOCH, is_moment, split_moment
from wbs.io._table._layout import Layout
from wbs.io._table._moments import Moments
from wbs.io._table._numbers import number
from wbs.io._units import SECONDS, spelled_plainly, split_title

UNIX_TIMES = (9e8, 4e9)  # 1998 to 2096
_GUESSED_UNITS = (1.0, 1e-3, 1e-6, 1e-9)
_SPREADSHEET_ZERO = datetime(1899, 12, 30)
_SPREADSHEET_DAYS = (30_000, 70_000)  # 1982 to 2091
# Samples this far apart are timed in seconds: in milliseconds they would come at over 5 kHz, and a smaller step
# is a spreadsheet's count of days. Readings may be any time apart, so their unit is never guessed.
_PLAIN_STEPS = (1e-5, 0.2)
_SMALLEST_WRAP = 16


class Clock:
    """Gives each row a count, in a unit that `settle` finds once the counts are known.

    A written time is found by its cells, in any language. A column of numbers is a time by its title.
    """

    def __init__(self, layout: Layout, hints: Hints) -> None:
        self._layout, self._hints = layout, hints
        self._names = names = [words(split_title(title)[0]) for title in layout.titles]
        usable = [at for at in range(len(names)) if at not in layout.ignored and at not in layout.kinds]
        written = [at for at in usable if layout.holds(at, is_moment) and not re.search("birth|dob|geb", names[at])]
        written.sort(key=lambda at: not is_time(names[at]))
        self._counted = [at for at in usable if is_time(names[at]) and layout.holds(at)]
        # A bare "T" may be a temperature, so it is the clock only when nothing else is.
        if written or len(self._counted) > 1:
            self._counted = [at for at in self._counted if names[at] != "t" or self._stated_unit(at)]
        self._counted.sort(key=lambda at: self._stated_unit(at) is None)
        self.columns = {*written, *self._counted}  # none of them is a signal
        self.written = self._choose_written(written)
        self._moments = Moments(hints.date_order or self._stated_order())
        self._numeric: list[int] = []
        self._anchor: tuple[float, datetime] | None = (0.0, layout.start) if layout.start else None
        self._counter: tuple[float, float] | None = None  # its last value, and the samples up to there
        self.unit = 1.0
        self.notes: list[str] = []

    @property
    def exists(self) -> bool:
        """Whether the rows have times."""
        return bool(self.columns) or self._layout.counter is not None

    def choose(self, *, are_readings: bool) -> None:
        """Decide between written and counted time. Samples are best timed by a counter with a known unit."""
        if not self._counted:
            if self.written and not self._has(self.written[-1], "seconds"):
                self.notes.append("The rows have dates but no times of day, and are placed at midnight.")
            return
        at = self._counted[0]
        if not self.written:
            days = [i for i in self._counted if self._is_spreadsheet_date(i)][:1]
            fractions = [i for i in self._counted if days and self._names[i] == "time" and 0 <= self._first(i) < 1]
            self._numeric = days + fractions[:1] or [at]
        elif self._has(self.written[-1], "seconds"):
            is_known = self._stated_unit(at) or self._unix_unit(self._first(at), None)
            self._numeric = [at] if is_known and not are_readings else []
        elif not are_readings or len(set(self._layout.cells(self.written[0]))) == 1:
            self._numeric, self.written = [at], []
        elif self._names[at] == "time":
            raise InputError(f"the column {self._layout.titles[at]!r} holds numbers; write times of day like 23:59")

    def counts(self, frame: Any, marks: dict[int, str | None]) -> Floats:
        """Each row's count, or NaN."""
        layout = self._layout
        if layout.counter is not None:
            return self._unwrapped(numbers(frame[layout.counter], layout.titles[layout.counter], ".", ""))
        if not self._numeric:
            return self._written_seconds(frame)
        parts = [numbers(frame[at], layout.titles[at], marks[at], layout.unit(at)) for at in self._numeric]
        counts: Floats = sum(parts[1:], parts[0])
        if self.written and self._anchor is None:
            seconds = self._written_seconds(frame)
            if self._moments.zero and len(both := np.flatnonzero(~np.isnan(seconds + counts))):
                self._anchor = (counts[both[0]], self._moments.zero + timedelta(seconds=seconds[both[0]]))
        return counts

    def settle(self, first: Floats, *, are_readings: bool) -> None:
        """Find `unit`, the seconds in one count, from the first counts."""
        if self._layout.counter is not None:
            self.unit = 1 / (self._layout.fs or 1)
        elif self._numeric:
            self.unit = self._numeric_unit(first, are_readings=are_readings)
        elif self._moments.zero:
            self._anchor = (0.0, self._moments.zero)

    def moment(self, count: float) -> datetime | None:
        """The date and time at a count, if the file tells."""
        if self._anchor is None:
            return None
        seconds = (count - self._anchor[0]) * self.unit
        try:
            return self._anchor[1] + timedelta(seconds=round(seconds, 3) if self.unit == DAY else seconds)
        except OverflowError:
            raise InputError(f"the time {count:g} is outside the calendar; correct or remove its row") from None

    def _numeric_unit(self, first: Floats, *, are_readings: bool) -> float:
        at = self._numeric[0]
        stated, fs = self._stated_unit(at), self._hints.fs or self._layout.fs
        if unit := self._unix_unit(first[0], stated):
            self._anchor = self._anchor or (0.0, EPOCH.replace(tzinfo=UTC))
            return unit
        if stated:
            return stated
        if self._is_spreadsheet_date(at):
            self._anchor = (0.0, _SPREADSHEET_ZERO)
            return DAY
        steps = np.abs(np.diff(first))
        step = float(np.median(steps) or steps.mean()) if len(steps) else 0.0  # rows may share a stamp
        if not are_readings and (step == 0 or _PLAIN_STEPS[0] < step < _PLAIN_STEPS[1]):
            return 1.0
        if fs is not None:
            for unit in (*_GUESSED_UNITS, 1 / fs):  # the last is a column that counts samples
                if 0.7 < step * unit * fs < 1.4:
                    return unit
        raise InputError(
            f"the column {self._layout.titles[at]!r} advances by {step:g} but states no unit; "
            "give --time-unit s, ms, us or ns" + ("" if are_readings else ", or a rate that fits with --fs")
        )

    def _written_seconds(self, frame: Any) -> Floats:
        cells = [frame[at] for at in self.written]
        if len(cells) == 2:
            return self._moments.paired(*cells)
        return (self._moments.dated if self._has(self.written[0], "date") else self._moments.undated)(cells[0])

    def _unwrapped(self, values: Floats) -> Floats:
        if not len(known := values[valid := ~np.isnan(values)]):
            return values
        last, total = self._counter or (known[0] - 1, -1.0)
        before = np.append(last, known[:-1])
        steps = known - before
        steps += (steps < 0) * 2 ** np.ceil(np.log2(np.maximum(before + 1, _SMALLEST_WRAP)))
        values[valid] = total + np.cumsum(np.maximum(steps, 1))
        self._counter = (known[-1], values[valid][-1])
        return values

    def _choose_written(self, written: list[int]) -> list[int]:
        dates = [at for at in written if self._has(at, "date")]
        times = [at for at in written if at not in dates]
        # A spreadsheet may show a bare date with a time of 00:00.
        whole = [at for at in dates if any(split_moment(cell).seconds for cell in self._layout.cells(at)[:40])]
        return whole[:1] or dates[:1] + times[:1]

    def _has(self, at: int, part: str) -> bool:
        return self._layout.holds(at, lambda cell: getattr(split_moment(cell), part) not in ("", None))

    def _first(self, at: int) -> float:
        return number(self._layout.cells(at)[0], ".", self._layout.unit(at)) or 0.0

    def _stated_unit(self, at: int) -> float | None:
        return SECONDS.get(self._hints.time_unit or spelled_plainly(self._layout.unit(at)) or self._names[at])

    def _stated_order(self) -> str | None:
        """From a title or unit such as dd/mm/yyyy."""
        stated = " ".join(f"{self._layout.titles[at]} {self._layout.unit(at)}" for at in self.written).lower()
        return "dmy" if re.search(r"dd\Wmm\Wyy", stated) else "mdy" if re.search(r"mm\Wdd\Wyy", stated) else None

    def _is_spreadsheet_date(self, at: int) -> bool:
        in_range = _SPREADSHEET_DAYS[0] < self._first(at) < _SPREADSHEET_DAYS[1]
        return in_range and bool(re.search("date|datum", self._names[at])) and not self._stated_unit(at)

    @staticmethod
    def _unix_unit(count: float, stated: float | None) -> float | None:
        units = (stated,) if stated else _GUESSED_UNITS
        return next((unit for unit in units if UNIX_TIMES[0] < count * unit < UNIX_TIMES[1]), None)
