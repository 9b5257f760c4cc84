"""A table's time column, turned into seconds."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import numpy as np

from wbs.io._errors import InputError
from wbs.io._kinds import words
from wbs.io._source import Floats
from wbs.io._table._layout import Layout, is_number
from wbs.io._units import SECONDS, spelled_plainly, split_title

_TITLE = re.compile(r"t|(\w+ )?(time|time ?stamps?|date|date ?time)|elapsed")
_UNIT_AS_TITLE = {name for name in SECONDS if len(name) > 3} | {"sec", "ms"}
_GUESSED_UNITS = (1.0, 1e-3, 1e-6, 1e-9)
_UNIX_TIMES = (9e8, 4e9)  # 1998 to 2096
# Samples this far apart are timed in seconds: in milliseconds they would come at over 5 kHz, and a smaller step
# is a spreadsheet's count of days. Readings may be any time apart, so their unit is never guessed.
_PLAIN_STEPS = (1e-5, 0.2)
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_TIME_FIRST = re.compile(rf"^(\d\d:\d\d:\d\d) ({'|'.join(_MONTHS)}) (\d\d?) (\d{{4}})$")  # as Wellue oximeters write it


def _as_iso(match: re.Match[str]) -> str:
    time, month, day, year = match.groups()
    return f"{year}-{_MONTHS.index(month) + 1:02}-{day:0>2} {time}"


class Clock:
    """Parses the time column chunk by chunk. `columns` is empty if the table has none."""

    def __init__(self, layout: Layout) -> None:
        split = [split_title(title) for title in layout.titles]
        names = [words(name) for name, _ in split]
        found = [i for i, n in enumerate(names) if _TITLE.fullmatch(n) or n in _UNIT_AS_TITLE]
        # A bare "T" may be a temperature, so it is the clock only when nothing else is.
        found.sort(key=lambda i: names[i] == "t")
        self.columns = found[:1]
        if "date" in names and "time" in names:
            date, time = names.index("date"), names.index("time")
            self.columns = [time] if is_number(layout.first_row[time]) else [date, time]
        self.start: datetime | None = None
        self.is_text = any(not is_number(layout.first_row[i]) for i in self.columns)
        self._time_first = any(_TIME_FIRST.match(layout.first_row[i]) for i in self.columns)
        self._origin: Any = None
        if self.columns:
            at = self.columns[0]
            self._title = layout.titles[at]
            self._unit = SECONDS.get(spelled_plainly(split[at][1]) or names[at])

    def parse_text(self, cells: Sequence[Any]) -> Floats:
        """Seconds since the first row, from pandas columns of ISO 8601 text indexed by line."""
        import pandas as pd

        text = cells[0].str.strip()
        if len(cells) > 1:
            text = text + " " + cells[1].str.strip()
        text = text.str.replace(_TIME_FIRST, _as_iso, regex=True) if self._time_first else text
        stamps = pd.to_datetime(text, format="ISO8601", utc=True, errors="coerce")
        if (bad := stamps.isna() & text.notna()).any():
            raise InputError(
                f"line {bad.idxmax()}: the time {text[bad.idxmax()][:40]!r} is neither a number "
                "nor written like 2024-12-31 23:59:59"
            )
        if self._origin is None:
            if (first := stamps.first_valid_index()) is None:
                return np.full(len(text), np.nan)
            self._origin = stamps[first]
            self.start = pd.Timestamp(text[first]).to_pydatetime(warn=False)
        return np.asarray((stamps - self._origin).dt.total_seconds(), dtype=np.float64)

    def settle_unit(self, first: Floats, fs: float | None, *, are_readings: bool) -> float:
        """Seconds for each unit of the column, given its first values. Also settles `start`."""
        if self.is_text:
            return 1.0
        for unit in _GUESSED_UNITS if self._unit is None else (self._unit,):
            if _UNIX_TIMES[0] < first[0] * unit < _UNIX_TIMES[1]:
                self.start = datetime.fromtimestamp(first[0] * unit, UTC)
                return unit
        if self._unit is not None:
            return self._unit
        step = float(np.median(np.abs(np.diff(first)))) if len(first) > 1 else 0.0
        if not are_readings and (step == 0 or _PLAIN_STEPS[0] < step < _PLAIN_STEPS[1]):
            return 1.0
        if fs is not None:
            for unit in (*_GUESSED_UNITS, 1 / fs):  # the last is a column that counts samples
                if 0.7 < step * unit * fs < 1.4:
                    return unit
        raise InputError(
            f"the column {self._title!r} advances by {step:g} but states no unit; "
            "name it time_s or time_ms, write dates like 2024-12-31 23:59:59, or give a rate that fits with --fs"
        )
