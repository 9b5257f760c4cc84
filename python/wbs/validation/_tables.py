"""A study's table of paired readings, and the columns of any small table."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from wbs._base.errors import InputError
from wbs._base.statistics import Values
from wbs._recording._kinds import words
from wbs.io import _table
from wbs.io._hints import Hints
from wbs.io._table._cells import frames, numbers
from wbs.io._table._header import find_layout
from wbs.io._table._numbers import is_missing
from wbs.io._table._text import peek
from wbs.validation._agreement import Agreement, agreement
from wbs.validation._criteria import Criteria

_REFERENCE_WORDS = {"ref", "reference"}
_DEVICE_WORDS = {"measured", "device", "test", "estimate", "estimated"}
_FLAGS = {"1": 1, "1.0": 1, "true": 1, "yes": 1, "0": 0, "0.0": 0, "false": 0, "no": 0}


def is_text(path: Path) -> bool:
    """Whether a file begins as text does."""
    with path.open("rb") as file:
        return _table.recognizes(file.read(4096))


class Columns:
    """A CSV table's cells, by title. Errors name the file and the line."""

    def __init__(self, path: Path, decimal: str | None = None) -> None:
        import pandas as pd

        self.path = path
        hints = Hints(decimal=decimal)
        if not is_text(path):
            raise InputError(f"{path} is not a CSV table")
        try:
            self._layout = layout = find_layout(peek(path))
            self._marks = layout.decimal_marks(hints.decimal)
            cells = pd.concat(frames(layout, range(len(layout.titles)))).fillna("")
        except InputError as error:
            raise self._named(error) from None
        self.titles = layout.titles
        self._cells: Any = cells[cells.map(str.strip).ne("").any(axis=1)]

    def find(self, *names: str) -> str | None:
        """The title that is one of these names, whatever its case and punctuation."""
        return next((title for name in names for title in self.titles if words(title) == name), None)

    def labels(self, title: str) -> list[str]:
        """A column of text, with no cell empty."""
        cells = self._column(title)
        self._refuse(cells.str.lower().isin(["", "nan", "none"]), f"has no {title!r}")
        return list(cells)

    def numbers(self, title: str, *, complete: bool = False) -> Values:
        """A column of numbers, with NaN for an empty cell unless it must be `complete`."""
        cells, at = self._column(title), self.titles.index(title)
        try:
            values = numbers(cells, title, self._marks[at], self._layout.unit(at), strict=False)
        except InputError as error:
            raise self._named(error) from None
        unread = cells[np.isnan(values)]
        self._refuse(unread.map(lambda cell: complete or not is_missing(cell)), f"needs a number under {title!r}")
        return values

    def flags(self, title: str) -> Values:
        """A column of ones and zeros."""
        flags = self._column(title).str.lower().map(_FLAGS)
        self._refuse(flags.isna(), f"needs 1 or 0 under {title!r}")
        return np.asarray(flags, dtype=np.float64)

    def _column(self, title: str) -> Any:
        if (count := self.titles.count(title)) != 1:
            fault = "several columns" if count else "no column"
            raise InputError(f"{self.path} has {fault} {title!r}; the columns are {', '.join(self.titles)[:200]}")
        return self._cells[self.titles.index(title)].str.strip()

    def _named(self, error: InputError) -> InputError:
        return InputError(f"{self.path}: {error}")

    def _refuse(self, wrong: Any, fault: str) -> None:
        if wrong.to_numpy(dtype=bool).any():
            raise InputError(f"{self.path}: line {wrong.idxmax()} {fault}")


def compare_columns(
    table: Columns, pairs: Sequence[str], *, subject: str | None, induced: str | None, criteria: Criteria | None
) -> dict[tuple[str, str], Agreement]:
    """The agreement of each pair of titles, given as MEASURED=REFERENCE. What is not given is sought by its title."""
    titles = [_split(text) for text in pairs] or paired_titles(table.titles)
    if not titles:
        listed = ", ".join(table.titles)[:200]
        raise InputError(f"{table.path}: say which of {listed} to compare, with --pair MEASURED=REFERENCE")
    subject, induced = subject or table.find("subject", "subject id"), induced or table.find("induced")
    subjects = table.labels(subject) if subject else None
    flags = table.flags(induced) if induced else None
    return {
        (ours, theirs): agreement(
            table.numbers(ours), table.numbers(theirs), subjects=subjects, induced=flags, criteria=criteria
        )
        for ours, theirs in titles
    }


def _split(text: str) -> tuple[str, str]:
    ours, _, theirs = text.partition("=")
    if not (ours and theirs):
        raise InputError(f"--pair takes two columns, as in sbp=sbp_ref, not {text!r}")
    return ours, theirs


def paired_titles(titles: Sequence[str]) -> list[tuple[str, str]]:
    """Each (measured, reference) whose titles differ only in words that say which is which."""

    def quantity(title: str) -> list[str]:
        return [word for word in words(title).split() if word not in _REFERENCE_WORDS | _DEVICE_WORDS]

    references = [title for title in titles if _REFERENCE_WORDS & set(words(title).split())]
    return [(t, r) for t in titles if t not in references for r in references if quantity(t) == quantity(r)]
