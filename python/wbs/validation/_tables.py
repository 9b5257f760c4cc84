"""A study's table of paired readings, and the columns of any small table."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from wbs.io import _table
from wbs.io._errors import InputError, decoding
from wbs.io._kinds import words
from wbs.io._table._layout import find_layout, is_number
from wbs.validation._differences import Values

_REFERENCE_WORDS = {"ref", "reference"}
_DEVICE_WORDS = {"measured", "device", "test", "estimate", "estimated"}
_FLAGS = {"1": 1, "1.0": 1, "true": 1, "yes": 1, "0": 0, "0.0": 0, "false": 0, "no": 0}


def is_text(path: Path) -> bool:
    """Whether a file begins as text does."""
    with path.open("rb") as file:
        return _table.recognizes(file.read(4096))


class Columns:
    """A CSV table's cells, by title. Errors name the file and the line."""

    def __init__(self, path: Path) -> None:
        import pandas as pd

        self.path = path
        if not is_text(path):
            raise InputError(f"{path} is not a CSV table")
        try:
            layout = find_layout(path)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        self.titles = layout.titles
        with decoding(str(path)):
            cells = pd.read_csv(
                path.absolute(),
                sep=layout.separator,
                header=None,
                names=range(len(self.titles) + 1),
                dtype=str,
                keep_default_na=False,
                skiprows=layout.first_line - 1,
                skip_blank_lines=False,
                encoding="utf-8-sig",
                compression=None,
            ).fillna("")
        cells.index += layout.first_line
        self._cells: Any = cells[(cells != "").any(axis=1)]
        self._refuse(self._cells[len(self.titles)].str.strip() != "", "has more cells than there are titles")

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
        import pandas as pd

        cells = self._column(title)
        numbers = pd.to_numeric(cells, errors="coerce").astype(np.float64)
        unread = cells[~np.isfinite(numbers)]
        self._refuse(unread.map(lambda cell: complete or not is_number(cell)), f"needs a number under {title!r}")
        return np.asarray(numbers, dtype=np.float64)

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

    def _refuse(self, wrong: Any, fault: str) -> None:
        if wrong.to_numpy(dtype=bool).any():
            raise InputError(f"{self.path}: line {wrong.idxmax()} {fault}")


def paired_titles(titles: Sequence[str]) -> list[tuple[str, str]]:
    """Each (measured, reference) whose titles differ only in words that say which is which."""

    def quantity(title: str) -> list[str]:
        return [word for word in words(title).split() if word not in _REFERENCE_WORDS | _DEVICE_WORDS]

    references = [title for title in titles if _REFERENCE_WORDS & set(words(title).split())]
    return [(t, r) for t in titles if t not in references for r in references if quantity(t) == quantity(r)]
