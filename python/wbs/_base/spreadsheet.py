"""Text in a CSV file, which someone may open in a spreadsheet."""

import csv
import io
from collections.abc import Iterable

_FORMULA_STARTS = tuple(
    "=+-@\N{FULLWIDTH EQUALS SIGN}\N{FULLWIDTH PLUS SIGN}\N{FULLWIDTH HYPHEN-MINUS}\N{FULLWIDTH COMMERCIAL AT}"
)
_CELL_BREAKS = ";\t\r\n"  # a spreadsheet set to another separator begins a new cell after one, even inside quotes


def inert(text: str) -> str:
    """The text, with an apostrophe wherever a spreadsheet could begin to read a formula."""
    safe, begins_cell = [], True
    for character in text:
        if begins_cell and character in _FORMULA_STARTS:
            safe.append("'")
        safe.append(character)
        begins_cell = character in _CELL_BREAKS or (begins_cell and (character.isspace() or character == '"'))
    return "".join(safe)


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Rows as CSV. Strings are made inert, so give numbers as numbers; None is an empty cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\r\n")  # only then is a lone carriage return quoted
    lines = []
    for row in rows:
        writer.writerow([inert(cell) if isinstance(cell, str) else cell for cell in row])
        lines.append(text.getvalue()[:-2] + "\n")
        text.seek(0)
        text.truncate()
    return "".join(lines)
