"""What a topic contributes to the terminal summary and to the page."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from wbs._arrays import Table
from wbs._base.plugins import subclasses_in
from wbs._core.generated.common import TRUSTED
from wbs.analysis import Analysis
from wbs.report import _sections


@dataclass(frozen=True)
class Line:
    """A headline number: a line in the terminal and a card on the page. None is "no reading"."""

    label: str
    value: str | None
    unit: str = ""
    detail: str = ""


@dataclass(frozen=True, eq=False)
class Series:
    """Values against seconds. NaN breaks the line."""

    name: str
    color: str
    times: NDArray[np.float64]
    values: NDArray[np.float64]


@dataclass(frozen=True)
class Trend:
    """A plot on the page's shared time axis."""

    title: str
    unit: str
    series: list[Series]
    least_span: float  # of the value axis, so that a steady value does not look dramatic


@dataclass(frozen=True)
class Panel:
    """A plot with axes of its own. `data` and `layout` are as in a Plotly figure."""

    title: str
    caption: str
    data: list[dict[str, Any]]
    layout: dict[str, Any]
    leading: bool = False  # shown at full width, above the trends


class Section:
    """One topic. Every subclass in a module of `_sections` is asked about every analysis."""

    order: ClassVar[int]  # lowest first

    def __init__(self, analysis: Analysis) -> None:
        self.summary, self.tables = analysis.summary, analysis.tables

    def lines(self) -> list[Line]:
        """The headline numbers."""
        return []

    def trends(self) -> list[Trend]:
        """The plots against time. One without any value is left out."""
        return []

    def panels(self) -> list[Panel]:
        """Any other plots."""
        return []


def sections(analysis: Analysis) -> list[Section]:
    """Every topic, in order."""
    found = sorted(subclasses_in(_sections, Section), key=lambda section: section.order)
    return [section(analysis) for section in found]


def windowed(name: str, color: str, table: Table, column: str, scale: float = 1) -> Series:
    """A column of a windowed table at the windows' centers, without the doubtful values."""
    values = scale * table[column].astype(np.float64)
    if "quality" in (table.dtype.names or ()):
        values[~(table["quality"] >= TRUSTED)] = np.nan
    return Series(name, color, (table["start"] + table["end"]) / 2, values)


def number(value: float | None, decimals: int = 0, scale: float = 1) -> str | None:
    """A summary's value as text, or None if there is none."""
    return None if value is None else f"{value * scale:.{decimals}f}"


def percent_text(share: float, *, rough: bool = False) -> str:
    """A share that is not zero never reads as zero. A `rough` one has no decimal from 1 % on."""
    if 0 < share < 0.001:
        return "< 0.1 %"
    return f"{100 * share:.{0 if share in (0, 1) or (rough and share >= 0.01) else 1}f} %"


def duration_text(seconds: float) -> str:
    """A length of time in its two largest units."""
    if seconds < 60:
        return f"{seconds:.3g} s"
    minutes, rest = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    parts = [(hours, "h"), (minutes, "min")] if hours else [(minutes, "min"), (rest, "s")]
    return " ".join(f"{count} {unit}" for count, unit in parts if count)
