"""Which of a table's columns are signals, and of what kind."""

import re
from collections.abc import Collection
from typing import Any, NamedTuple

from wbs._base.errors import InputError
from wbs._signals.kinds import READINGS, WAVEFORMS, Kind, KindOption, apply_option, recognize, words
from wbs._signals.source import Floats
from wbs.io._table._cells import numbers
from wbs.io._table._header import PRESSURE_PAIR
from wbs.io._table._layout import Layout
from wbs.io._units import split_title

# Among pressures or saturations these are a rate. Elsewhere a pulse may be a wave.
_PULSE = re.compile(r"pul|pr|puls[eo]?|pouls|pols|polso|pulsaciones|пульс|脈拍|脉搏|맥박")
_FLAG_KINDS = {Kind.AWAKE, Kind.MOVING, Kind.LYING}


class Column(NamedTuple):
    """A signal, and where its cells are."""

    name: str
    kind: Kind
    unit: str
    at: int
    part: int = 0  # 1 or 2 for that half of a cell like 120/80
    is_strict: bool = True  # text in it is refused

    def values(self, frame: Any, mark: str | None) -> Floats:
        """Its numbers in a block of rows."""
        cells = frame[self.at]
        if self.part:
            cells = cells.astype(object).map(self._half, na_action="ignore")
        return numbers(cells, self.name, mark, self.unit, strict=self.is_strict)

    def _half(self, cell: object) -> str:
        pair = PRESSURE_PAIR.fullmatch(str(cell).strip())
        return pair[self.part] if pair else f"{cell}/"


def find_columns(layout: Layout, times: Collection[int], option: KindOption) -> tuple[list[Column], list[str]]:
    """The columns to read, and notes on any that has a signal's name but holds text. Other text is left out."""
    found, notes = [], []
    for at, title in enumerate(layout.titles):
        if at in times or at in layout.ignored:
            continue
        unit = layout.unit(at)
        kind = layout.kinds.get(at) or _kind(title, unit)
        if layout.holds(at, PRESSURE_PAIR.fullmatch):
            found += [Column(f"{title} {k}", k, unit or "mmHg", at, i) for i, k in ((1, Kind.SBP), (2, Kind.DBP))]
        elif layout.holds(at) or kind in _FLAG_KINDS:
            found.append(Column(title, kind, unit, at))
        elif layout.cells(at):
            if kind is not Kind.OTHER:
                notes.append(f"The column {title!r} holds text, such as {layout.cells(at)[0][:40]!r}, and is left out.")
        elif kind is not Kind.OTHER or not layout.text.is_whole:
            found.append(Column(title, kind, unit, at))
    if not found:
        raise InputError(f"there is no column of numbers to read among {', '.join(layout.titles)[:200]}")
    if isinstance(option, str) and len(found) > 1 and _numbers_the_rows(layout, found[0]):
        del found[0]  # or it would be taken for that kind of signal
    if are_readings(found):
        found = [c._replace(kind=Kind.HEART_RATE) if _PULSE.fullmatch(_name(c.name)) else c for c in found]
    kinds = apply_option([c.name for c in found], [c.kind for c in found], option)
    # Beside recognized signals, an unrecognized column may hold remarks, which harm nothing.
    nameless = set(kinds) == {Kind.OTHER}
    settled = zip(found, kinds, strict=True)
    return [c._replace(kind=kind, is_strict=nameless or kind is not Kind.OTHER) for c, kind in settled], notes


def are_readings(columns: Collection[Column]) -> bool:
    """Whether the rows are irregular readings rather than samples."""
    kinds = {column.kind for column in columns}
    return not kinds & WAVEFORMS and bool(kinds & READINGS)


def _numbers_the_rows(layout: Layout, column: Column) -> bool:
    cells = layout.cells(column.at)[:40]
    counts = column.kind is Kind.OTHER and len(cells) > 2 and cells[0] in ("0", "1")
    return counts and cells == [str(int(cells[0]) + i) for i in range(len(cells))]


def _name(title: str) -> str:
    return words(split_title(title)[0])


def _kind(title: str, unit: str) -> Kind:
    kind = recognize(split_title(title)[0], unit)
    if kind is Kind.OTHER or kind is Kind.PPG:
        return recognize(title, unit)  # the brackets may hold the kind: "PPG (red)"
    return kind
