"""How a text table is laid out: its separator, where its rows begin, and its columns' titles."""

import codecs
import csv
import re
from dataclasses import dataclass
from pathlib import Path

from wbs.io._errors import InputError
from wbs.io._source import check_size

UTF16_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
NOT_UTF8 = "the text is not UTF-8; save it as 'CSV UTF-8'"
_PEEK_BYTES = 1 << 16
NO_READING = "--"  # as oximeters show it
_MISSING = {"", "nan", "na", "n/a", "null", NO_READING}


@dataclass(frozen=True)
class Layout:
    """All that the parser must be told about a file."""

    separator: str
    titles: list[str]
    first_line: int  # of the data, counted from 1
    first_row: list[str]
    blank_lines_at_end: int


def is_number(text: str) -> bool:
    """Whether a cell holds a number or marks a missing one."""
    try:
        float(text)
    except ValueError:
        return text.lower() in _MISSING
    return True


def find_layout(path: Path) -> Layout:
    """Look at both ends of a plain table: a row of titles or none, then rows of values."""
    head, tail = _ends(path)
    lines = [(n, line) for n, line in enumerate(head.splitlines(), start=1) if line.strip()]
    while lines and lines[0][1].startswith("#"):
        del lines[0]
    if not lines:
        raise InputError("the table has no rows")
    number, top = lines[0]
    separator = max(",;\t", key=lambda candidate: len(_cells(top, candidate)))
    titles = _cells(top, separator)
    while len(titles) > 1 and not titles[-1]:
        titles.pop()
    check_size(len(titles), 0)
    if all(map(is_number, titles)):
        titles, first_line = [""] * len(titles), number
    elif len(lines) == 1:
        raise InputError("unknown format: one line of text, with no rows of values below it")
    else:
        first_line = number + 1
        number, top = lines[1]
    row = _cells(top, separator)
    if len(row) > len(titles) + 1:
        raise too_many_cells(number, len(titles))
    last = tail.splitlines()[-1]
    if last.strip() and tail[-1] not in "\r\n" and len(_cells(last, separator)) < len(titles):
        raise InputError("the file is truncated: its last row is incomplete")
    return Layout(
        separator,
        [title or f"column {i}" for i, title in enumerate(titles, start=1)],
        first_line,
        row + [""] * (len(titles) - len(row)),
        max(len(re.findall(r"\r\n|\r|\n", tail[len(tail.rstrip()) :])) - 1, 0),
    )


def too_many_cells(line: int | str, columns: int) -> InputError:
    """The error for a row that is wider than the table."""
    return InputError(
        f"line {line} has more than the {columns} cell{'s' * (columns > 1)} of the first line; "
        "a table needs its titles on the first line and a point as the decimal mark"
    )


def _cells(line: str, separator: str) -> list[str]:
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator))]


def _ends(path: Path) -> tuple[str, str]:
    with path.open("rb") as file:
        head = file.read(_PEEK_BYTES)
        file.seek(max(path.stat().st_size - _PEEK_BYTES, 0))
        tail = file.read()
    try:
        # The incremental decoder lets a character be cut in two at the end.
        text = codecs.getincrementaldecoder("utf-8-sig")().decode(head)
    except UnicodeDecodeError:
        raise InputError(NOT_UTF8) from None
    return text, tail.decode(errors="replace")
