"""Opens a stage of the core. cpp/stages.cpp is the other half, and generated/ describes each stage."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Generic, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wbs._base.errors import InputError
from wbs._core.fields import layout_of
from wbs._core.stages import Stream

INSTANT = np.dtype([("sample", "i8"), ("fraction", "f4")])
CLOCK_HZ = 1000.0  # of a stage that has no samples of its own
_Config = TypeVar("_Config")
_Record = TypeVar("_Record")


@dataclass(frozen=True, kw_only=True)
class Stage(Generic[_Config]):
    """`table` and `answer` are dtypes as cpp/rows.hpp writes them, and the others as boards/packed.hpp does."""

    name: str
    settings: type[_Config]
    config: Any
    signals: dict[str, str] = field(default_factory=dict)  # each with what fixes its number of channels
    input: Any = None
    event: Any = None
    table: Any = None
    answer: Any = None
    update: Any = None
    details: Any = None
    refusal: str = "a setting is out of range"

    @property
    def runs_on_each_channel(self) -> bool:
        """Whether each channel of the first signal gets a stage of its own."""
        return "each" in self.signals.values()

    def open(self, config: _Config) -> Stream:
        """Raises `InputError` if the core refuses. The first samples fix the numbers of channels."""
        fs = float(getattr(config, "rate_hz", CLOCK_HZ))
        return Stream(self, packed(config, self.config), fs, partial(self._fit, config))

    def records(self, count: int) -> NDArray[np.void]:
        """Zeros, to be filled in and given to `Stream.take` as bytes."""
        return np.zeros(count, self._input)

    def answer_of(self, stream: Stream) -> Any:
        """To the stage's query."""
        return np.frombuffer(stream.answer(), self.answer)[0]

    def details_of(self, stream: Stream) -> NDArray[np.void]:
        """Since the last call, each with the place of its `event` since then. The first call starts their keeping."""
        return np.frombuffer(stream.details(), [("event", "i8"), *self.details])

    @cached_property
    def _input(self) -> Any:
        return np.dtype(self.input)

    def fitted(self, config: _Config, widths: Sequence[int]) -> bytes:
        """The packed config for signals with these numbers of channels."""
        return packed(config, self.config, dict(zip(self.signals.values(), widths, strict=False)))

    def _fit(self, config: _Config, known: list[int], widths: list[int]) -> bytes | None:
        for (name, rule), before, width in zip(self.signals.items(), known, widths, strict=False):
            if any(known) and before != width and rule != "any":
                if not before * width:
                    raise InputError(f"{name} must come with every chunk or with none; give NaN where it is missing")
                raise InputError(f"{name} had {before} channel(s) in earlier chunks but has {width} in this one")
            if rule.isdecimal() and width != int(rule):
                raise InputError(self.refusal)
        is_as_opened = widths[0] == 1 and set(self.signals.values()) <= {"", "each"}
        return None if any(known) or is_as_opened else self.fitted(config, widths)


def packed(record: object, dtype: Any, changes: dict[str, int] | None = None) -> bytes:
    """A dataclass as the core takes it."""
    cls: type = type(record)
    with np.errstate(over="ignore"):
        return _packed(layout_of(cls).write(record) | (changes or {}), np.dtype(dtype), "")


def _packed(value: Any, dtype: np.dtype[Any], name: str) -> bytes:
    if dtype == INSTANT:
        return instants(round(CLOCK_HZ * value)).tobytes()
    if dtype.names is not None:
        return b"".join(_packed(value[name], dtype[name], name) for name in dtype.names)
    if dtype.base.kind == "i" and np.asarray(value).dtype.kind not in "iub":
        raise TypeError(f"{name} must be a whole number of at most 18 digits, not {value!r}")
    return np.asarray(value, dtype.base).tobytes()


def instants(samples: ArrayLike) -> NDArray[np.void]:
    """The core's form of times that count samples."""
    whole, times = np.floor(samples), np.empty(np.shape(samples), INSTANT)
    times["sample"], times["fraction"] = whole, np.subtract(samples, whole)
    return times


def as_record(cls: type[_Record], row: np.void, **more: Any) -> _Record:
    """A dataclass from a table's row, and from any `more` fields."""
    record: _Record = layout_of(cast("type", cls)).read(as_fields(row) | more)
    return record


def as_fields(row: Any) -> Any:
    """A row as plain Python values, by name."""
    if row.dtype.names is None:
        return row.tolist()
    return list(map(as_fields, row)) if row.ndim else {name: as_fields(row[name]) for name in row.dtype.names}
