"""A table's rows, a block at a time, parsed by pandas."""

import io
import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np

from wbs.io._errors import InputError
from wbs.io._source import Floats
from wbs.io._table._header import split_rows
from wbs.io._table._layout import Layout
from wbs.io._table._numbers import DASHES, number
from wbs.io._table._text import MAX_LINE, long_line, without_nul

_BLOCK = 1 << 21  # characters
_BLOCK_CELLS = 1 << 23  # a block of empty lines is as wide as the table
_FOOTER = re.compile(
    r"```.*|#( .*)?|<xml>.*"
    r'|[",;\t]*(totals?|sum|summe|gesamt|average|mean|mittelwert|moyenne|合計|合计):?"?([,;\t].*)?',
    re.IGNORECASE,
)
_FOOTER_LINES = 20
_FLAGS = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}


def blocks(layout: Layout) -> Iterator[str]:
    """The data as stretches of whole rows, without the empty rows and the totals at its end."""
    size = min(_BLOCK, _BLOCK_CELLS // len(layout.titles))
    with layout.text.open() as file:
        for _ in range(layout.first_line - 1):
            file.readline()
        held = ""
        while more := file.read(size):
            text = held + without_nul(more)
            whole = _whole_rows(text, layout.row_end)
            if len(text) - whole > MAX_LINE:
                yield text[:whole]  # so that these lines are counted
                raise _LongLineError
            end = _body_end(text[:whole], layout)
            end = end if whole - end <= MAX_LINE else whole
            held = text[end:]
            if end:
                yield text[:end]
    if end := _body_end(held, layout):
        _check_complete(held[:end], layout)
        yield held[:end]


def frames(layout: Layout, as_text: Collection[int], decimal: str = ".") -> Iterator[Any]:
    """Data frames of the cells, indexed by line number. The columns `as_text` are not converted."""
    line = layout.first_line
    try:
        for block in blocks(layout):
            frame = _parse(layout.rewrite(block) if layout.rewrite else block, layout, line, as_text, decimal)
            line += len(frame)
            yield frame
    except _LongLineError:
        raise long_line(line) from None


def numbers(cells: Any, title: str, mark: str | None, unit: str, *, strict: bool = True) -> Floats:
    """A column of a frame as finite numbers or NaN. Text is refused if `strict`, and is NaN otherwise."""
    if cells.dtype.kind in "fiu":
        values = cells.to_numpy(dtype=np.float64)
    else:
        codes, distinct = cells.factorize()
        read = [_FLAGS.get(text.lower(), number(text, mark, unit)) for text in map(str, distinct.tolist())]
        if strict and None in read:
            at = read.index(None)
            line = cells.index[np.argmax(codes == at)]
            raise InputError(f"line {line}: {str(distinct[at])[:40]!r} under {title!r} is not a number like -1.5")
        values = np.array([*read, None], dtype=np.float64)[codes]
    return np.where(np.isinf(values), np.nan, values)


def fast_mark(marks: Mapping[int, str | None]) -> tuple[str, list[int]]:
    """The decimal mark for pandas, and the columns that it would misread with that mark."""
    decimal = "," if "," in marks.values() else "."
    return decimal, [at for at, mark in marks.items() if (mark or ".") != decimal]


class _LongLineError(Exception):
    """Raised where the line's number is not known."""


def _whole_rows(text: str, row_end: str) -> int:
    """Where the last whole row ends. A line end inside quotes ends no row."""
    end = text.rfind(row_end) + 1
    if '"' in text and text.count('"', 0, end) % 2:
        opened = text.rfind('"', 0, end)
        before = text.rfind(row_end, 0, opened) + 1
        if len(text) - before <= MAX_LINE and not text.count('"', 0, before) % 2:
            return before
    return end


def _body_end(text: str, layout: Layout) -> int:
    """Where the rows end that remain if the file stops here."""
    end = len(text)
    for _ in range(_FOOTER_LINES):
        end = len(text[:end].rstrip(f" \t\n\x1a{layout.separator}"))
        begin = text.rfind("\n", 0, end) + 1
        if not end or not _FOOTER.fullmatch(text, begin, end):
            break
        end = begin
    return end and (text.find(layout.row_end, end) + 1 or len(text))


def _check_complete(last: str, layout: Layout) -> None:
    if last.endswith("\n") or layout.rewrite:
        return
    usual = min([len(layout.titles), *map(len, layout.rows[:-1])])
    if any(len(row) < usual for row in split_rows(last.split("\n"), layout.separator)[-1:]):
        raise InputError("the file is truncated: its last row is incomplete; remove that row")


def _parse(block: str, layout: Layout, line: int, as_text: Collection[int], decimal: str) -> Any:
    import pandas as pd

    columns = len(layout.titles)
    width = max([columns + 1, *map(len, layout.rows[:1])])
    # A first row of our own fixes the width. Otherwise pandas takes the surplus cells of a wide row for an index.
    ruler = layout.separator.join(["nan"] * width)
    try:
        frame = pd.read_csv(
            io.BytesIO(f"{ruler}\n{block}".encode()),
            sep=r"\s+" if layout.separator == " " else layout.separator,
            header=None,
            dtype=dict.fromkeys(as_text, object),
            decimal=decimal,
            na_values=[*DASHES, *layout.no_reading],
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        ).iloc[1:]
    except pd.errors.ParserError as error:
        if found := re.search(r"fields in line (\d+)", str(error)):
            raise _too_many_cells(line + int(found[1]) - 2, columns) from None
        if found := re.search(r"inside string starting at row (\d+)", str(error)):
            raise InputError(f"line {line + int(found[1]) - 1} opens a quotation that never closes") from None
        raise InputError(f"the table is damaged ({' '.join(str(error).split())})") from None
    frame.index += line - 1
    for spare in range(columns, width):
        if (filled := frame[spare].first_valid_index()) is not None:
            raise _too_many_cells(filled, columns)
    return frame


def _too_many_cells(line: object, columns: int) -> InputError:
    return InputError(
        f"line {line} has more than the table's {columns} cell{'s' * (columns > 1)}; "
        "give every column a title, and quote any cell that holds the separator"
    )
