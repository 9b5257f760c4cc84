"""Plain text tables, parsed by pandas.

The text is parsed once, into a temporary file of numbers. The rate is known only after the last
timestamp, and the temporary file then gives any stretch without parsing again.
"""

import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from datetime import timedelta
from pathlib import Path
from typing import IO, Any

import numpy as np

from wbs.io._errors import InputError
from wbs.io._hints import Hints
from wbs.io._kinds import READINGS, WAVEFORMS, Kind, KindOption, apply_option, recognize
from wbs.io._recording import Signal
from wbs.io._source import Channel, Floats, Runs, Source, check_size
from wbs.io._table._clock import Clock
from wbs.io._table._layout import (
    NO_READING,
    NOT_UTF8,
    UTF16_MARKS,
    Layout,
    find_layout,
    is_number,
    too_many_cells,
)
from wbs.io._table._timing import Grid, fit_grid
from wbs.io._units import split_title

_CHUNK_CELLS = 1 << 20
_SPOOL_IN_MEMORY = 1 << 25  # bytes

_Column = tuple[str, Kind, str]  # title, kind, unit


class _Spool:
    """Rows of float64. The time, if the table has one, is the last of each row."""

    def __init__(self, file: IO[bytes], width: int) -> None:
        self._file, self._width = file, width
        self.rows = 0
        self.empty_rows = 0

    def append(self, rows: Floats) -> None:
        self._file.write(rows.tobytes())
        self.rows += len(rows)
        self.empty_rows += int(np.isnan(rows).all(axis=1).sum())

    def columns(self, first: int, last: int) -> Floats:
        self._file.seek(8 * self._width * first)
        data = self._file.read(8 * self._width * (min(last, self.rows) - first))
        return np.frombuffer(data).reshape(-1, self._width).T

    def times(self) -> Iterator[Floats]:
        step = _CHUNK_CELLS // self._width
        for first in range(0, self.rows, step):
            yield self.columns(first, first + step)[-1]


def recognizes(head: bytes) -> bool:
    """Whether a file's first bytes look like text."""
    return head.startswith(UTF16_MARKS) or not re.search(rb"[\x00-\x08\x0e-\x19]", head)


def open_table(path: Path, hints: Hints, cleanup: ExitStack) -> Source:
    """Parse a table of evenly spaced samples or of irregular readings."""
    fs, kind = hints.fs, hints.kind
    layout = find_layout(path)
    clock = Clock(layout)
    columns = _value_columns(layout, clock, kind)
    kinds = {column_kind for _, column_kind, _ in columns.values()}
    are_readings = not kinds & WAVEFORMS and bool(kinds & READINGS)
    if not clock.columns and fs is None:
        cure = "add one" if are_readings else "give the sampling rate with --fs"
        raise InputError(f"no time column was found among {', '.join(layout.titles)[:200]}; {cure}")

    file = cleanup.enter_context(tempfile.SpooledTemporaryFile(_SPOOL_IN_MEMORY))  # noqa: SIM115
    spool = _Spool(file, len(columns) + bool(clock.columns))
    for chunk in _chunks(path, layout, clock):
        spool.append(_numbers(chunk, layout, clock, list(columns)))
    if not clock.columns:
        spool.rows -= layout.blank_lines_at_end
        spool.empty_rows -= layout.blank_lines_at_end
    if spool.rows <= 0:
        raise InputError("the table has no rows")
    if fs is not None and not clock.columns:
        return _untimed(spool, list(columns.values()), fs)

    first = next(spool.times())
    unit = clock.settle_unit(first, fs, are_readings=are_readings)
    if are_readings:
        return _readings(spool, list(columns.values()), clock, unit)
    grid = fit_grid(lambda: ((times - first[0]) * unit for times in spool.times()), spool.rows)
    source = _samples(spool, list(columns.values()), grid)
    source.start = clock.start
    return source


def _value_columns(layout: Layout, clock: Clock, option: KindOption) -> dict[int, _Column]:
    """The columns to read, by position. Unrecognized columns of text are left out."""
    found = {}
    for at, title in enumerate(layout.titles):
        name, unit = split_title(title)
        kind = recognize(name, unit)
        if kind is Kind.OTHER or kind is Kind.PPG:
            kind = recognize(title, unit)  # the brackets may hold the kind: "PPG (red)"
        if at not in clock.columns and (kind is not Kind.OTHER or is_number(layout.first_row[at])):
            found[at] = (title, kind, unit)
    if not found:
        raise InputError("unknown format: no column of numbers begins on its first or second line")
    titles, kinds, units = zip(*found.values(), strict=True)
    settled = zip(titles, apply_option(titles, kinds, option), units, strict=True)
    return dict(zip(found, settled, strict=True))


def _chunks(path: Path, layout: Layout, clock: Clock) -> Iterator[Any]:
    """Data frames indexed by line number, with a spare last column that must stay empty."""
    import pandas as pd

    width = len(layout.titles)
    try:
        with pd.read_csv(
            path.absolute(),
            sep=layout.separator,
            header=None,
            names=range(width + 1),
            dtype=dict.fromkeys(clock.columns if clock.is_text else (), str),
            skiprows=layout.first_line - 1,
            na_values=[NO_READING],
            skip_blank_lines=False,
            skipinitialspace=True,
            encoding="utf-8-sig",
            compression=None,
            chunksize=_CHUNK_CELLS // width,
            low_memory=False,
        ) as reader:
            for chunk in reader:
                chunk.index += layout.first_line
                if (line := chunk[width].first_valid_index()) is not None:
                    raise too_many_cells(str(line), width)
                yield chunk
    except UnicodeDecodeError:
        raise InputError(NOT_UTF8) from None
    except pd.errors.ParserError as error:
        if found := re.search(r"fields in line (\d+)", str(error)):
            raise too_many_cells(found[1], width) from None
        raise InputError(f"the table is damaged ({' '.join(str(error).split())})") from None


def _numbers(chunk: Any, layout: Layout, clock: Clock, positions: list[int]) -> Floats:
    import pandas as pd

    def column(at: int) -> Floats:
        cells = chunk[at]
        numbers = pd.to_numeric(cells, errors="coerce")
        is_text = numbers.isna() & cells.notna()
        title = layout.titles[at]
        # An unrecognized column that begins empty may hold remarks, which harm nothing.
        remarks = not layout.first_row[at] and recognize(title) is Kind.OTHER
        if is_text.any() and not remarks:
            line = is_text.idxmax()
            raise InputError(f"line {line}: {str(cells[line])[:40]!r} under {title!r} is not a number like -1.5")
        return np.asarray(numbers, dtype=np.float64)

    columns = [column(at) for at in positions]
    if clock.is_text:
        columns.append(clock.parse_text([chunk[at] for at in clock.columns]))
    elif clock.columns:
        columns.append(column(clock.columns[0]))
    rows: Floats = np.column_stack(columns)
    rows[np.isinf(rows)] = np.nan
    untimed = np.isnan(rows[:, -1])
    if not clock.columns or not untimed.any():
        return rows
    if len(orphans := np.flatnonzero(untimed & ~np.isnan(rows).all(axis=1))):
        raise InputError(f"line {chunk.index[orphans[0]]} has values but no time")
    return np.compress(~untimed, rows, axis=0)


def _untimed(spool: _Spool, columns: list[_Column], fs: float) -> Source:
    """Without a clock, an empty row has to count as a missing sample, or later ones would slip."""
    if spool.rows > 2 and abs(spool.empty_rows / spool.rows - 0.5) <= 1 / spool.rows:
        empty = np.asarray(np.isnan(spool.columns(0, 1000)).all(axis=0))
        if (empty[1:] != empty[:-1]).all():
            raise InputError("every other line is empty; remove those lines")
    source = _samples(spool, columns, Grid(fs, np.zeros(1, np.int64), np.zeros(1, np.int64)))
    if spool.empty_rows:
        source.notes.append(f"Empty rows were read as missing samples ({spool.empty_rows}).")
    return source


def _samples(spool: _Spool, columns: list[_Column], grid: Grid) -> Source:
    counts = np.diff(grid.rows, append=spool.rows)
    length = int(grid.samples[-1] + counts[-1])
    check_size(len(columns), length / grid.fs)
    channels = [Channel(*column, float(grid.fs), length) for column in columns]

    def load(run: int, first: int, last: int) -> list[Floats]:
        return list(spool.columns(grid.rows[run] + first, grid.rows[run] + last)[: len(columns)])

    runs = Runs(channels, grid.fs, grid.samples / grid.fs, counts, load)
    return Source(channels, runs.excerpt, notes=runs.notes())


def _readings(spool: _Spool, columns: list[_Column], clock: Clock, unit: float) -> Source:
    table = spool.columns(0, spool.rows)
    lead = (table[-1, 0] - table[-1].min()) * unit
    if table[-1, 0] > table[-1, -1]:  # newest first; reversing keeps ties in the order taken
        table = table[:, ::-1]
    *values, stamps = table[:, np.argsort(table[-1], kind="stable")]
    times = (stamps - stamps[0]) * unit
    readings = [
        Signal(title, kind, column, stated_unit, times=times)
        for (title, kind, stated_unit), column in zip(columns, values, strict=True)
    ]
    start = clock.start and clock.start - timedelta(seconds=lead)
    return Source([], lambda _start, _end: [], readings, start)
