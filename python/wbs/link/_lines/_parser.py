"""From the text that a sketch prints to rows of numbers."""

import math
import re
from collections.abc import Sequence

from wbs._base.errors import InputError
from wbs._core.generated.link import SIGNALS

Row = tuple[float, ...]

SKIP = "_"
LONGEST_LINE = 512  # bytes
_MOST_SIGNALS = 8  # of a stream
_CONFIRMING_LINES = 4  # of one form, to tell samples from chatter such as "rate: 250"
_MOST_FORMS = 64
_ALIASES = {"r": "red", "infrared": "ir", "ekg": "ecg", "temp": "temperature"}
_ALIASES |= {prefix + axis: f"acc_{axis}" for axis in "xyz" for prefix in ("", "a", "acc")}
_NUMBER = r"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?|nan|inf|ovf)"
# 512, red:512, >red:512, red = 512 or red[512]
_FIELD = re.compile(rf"[\s,;]*(?:>?([a-z][\w ]{{0,31}}?) ?[:=\[]\s*)?({_NUMBER})\]?(?:[\s,;]+|$)", re.ASCII)
_LEADS_OFF = "!"  # what the AD8232's usual sketch prints in place of a sample


class LineParser:
    """Takes any bytes in any chunks. A damaged sample becomes NaN, so that the others keep their times."""

    def __init__(self, columns: str | Sequence[str]) -> None:
        given = columns.split(",") if isinstance(columns, str) else columns
        names = [_canonical(name.strip().lower()) for name in given]
        self.signals = tuple(name for name in names if name != SKIP)
        for name in self.signals:
            if name not in SIGNALS:
                raise InputError(f"there is no signal {name!r}; choose from {', '.join(SIGNALS)}, or _ to skip one")
            if self.signals.count(name) > 1:
                raise InputError(f"{name} is named twice; put _ for a column to skip")
        if not 1 <= len(self.signals) <= _MOST_SIGNALS:
            raise InputError(f"name from 1 to {_MOST_SIGNALS} signals, as in ecg or red,ir")
        self._columns = names
        self._missing = (math.nan,) * len(self.signals)
        self.skipped = 0  # lines that held no sample
        self.example = ""  # the last of them
        self.restart()

    def restart(self) -> None:
        """After a port opens, which may be in the middle of a line."""
        self._rest = b""
        self._cut = True  # the start of the present line is lost
        self._named: dict[str, float] = {}
        self._form: tuple[str, ...] | None = None
        self._candidates: dict[tuple[str, ...], list[Row]] = {}

    def pause(self) -> None:
        """After a silence: the next byte starts a line, and the sketch may have started anew."""
        self.restart()
        self._cut = False

    def push(self, chunk: bytes) -> list[Row]:
        """The rows that end in this chunk."""
        *lines, self._rest = (self._rest + chunk).replace(b"\r", b"\n").split(b"\n")
        if self._cut and lines:
            self._cut = False
            del lines[0]
        if len(self._rest) > LONGEST_LINE:
            self._skip(self._rest)
            self._rest, self._cut = b"", True
        return [row for line in lines if line.strip() for row in self._rows(line)]

    def _rows(self, line: bytes) -> list[Row]:
        if len(line) > LONGEST_LINE:
            self._skip(line)
            return []
        text = line.decode("latin-1").strip().lower()
        if text == _LEADS_OFF:
            return [self._missing]
        labels, values = _fields(text)
        if named := {label: value for label, value in zip(labels, values, strict=True) if label in self.signals}:
            return self._by_name(named)
        if len(values) == len(self._columns) and not set(labels) & set(SIGNALS):
            row = tuple(value for name, value in zip(self._columns, values, strict=True) if name != SKIP)
            return self._by_place(labels, row, line)
        self._skip(line)
        garbled = not line.isascii() or b"\0" in line or not any(map(str.isalpha, text))
        return [self._missing] if self._form is not None and garbled and any(map(str.isdigit, text)) else []

    def _by_name(self, named: dict[str, float]) -> list[Row]:
        """A row's values may come on one line or on several. A name that comes again ends a row that lacks some."""
        rows = []
        if named.keys() & self._named.keys():
            if self._form is None:
                self._skip(" ".join(f"{name}:{value:g}" for name, value in self._named.items()).encode())
            else:
                rows.append(tuple(self._named.get(name, math.nan) for name in self.signals))
            self._named = {}
        self._named |= named
        if len(self._named) == len(self.signals):
            rows.append(tuple(self._named[name] for name in self.signals))
            self._named, self._form = {}, self.signals
        return rows

    def _by_place(self, form: tuple[str, ...], row: Row, line: bytes) -> list[Row]:
        """The first form to repeat is that of the samples. Bare numbers replace it if they come without it."""
        if form == self._form:
            self._candidates.clear()
            return [row]
        if self._form is not None and any(form):
            self._skip(line)
            return []
        if len(self._candidates) >= _MOST_FORMS:
            self._candidates.clear()
        held = self._candidates.setdefault(form, [])
        held.append(row)
        if len(held) < _CONFIRMING_LINES:
            return []
        self._form, self._candidates = form, {}
        return held

    def _skip(self, line: bytes) -> None:
        self.skipped += 1
        self.example = line[:40].decode("ascii", "replace").strip()


def _canonical(name: str) -> str:
    return _ALIASES.get(name, name)


def _fields(text: str) -> tuple[tuple[str, ...], list[float]]:
    """Each field's label, which may be empty, and its value. Nothing unless the whole line is made of fields."""
    labels, values, position = [], [], 0
    while position < len(text):
        if not (field := _FIELD.match(text, position)):
            return (), []
        labels.append(_canonical(field[1] or ""))
        value = math.nan if field[2].endswith("ovf") else float(field[2])
        values.append(value if abs(value) < 1e30 else math.nan)  # the core works in float32
        position = field.end()
    return tuple(labels), values
