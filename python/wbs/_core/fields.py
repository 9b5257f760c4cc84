"""Between the core's plain numbers and typed fields, as each dataclass's annotations direct."""

import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass, is_dataclass
from functools import cache
from typing import Annotated, Any, NamedTuple, get_args, get_origin, get_type_hints

from wbs._base.errors import InputError
from wbs._core.stages import MAX_RATE_HZ


class Conversion(NamedTuple):
    """From the core's value, and back to it."""

    read: Callable[[Any], Any]
    write: Callable[[Any], Any]
    names: tuple[Any, ...] = ()  # those to choose from, if it is a choice


TEXT = Conversion(lambda utf8: bytes(utf8).decode(), str.encode)


def one_of(names: Iterable[Any]) -> Conversion:
    """An enumeration, with its names in the core's order."""
    known = tuple(names)

    def number(name: Any) -> int:
        if name not in known:
            raise InputError(f"{name!r} is not one of {', '.join(str(each) for each in known if each)}")
        return known.index(name)

    return Conversion(known.__getitem__, number, known)


def set_of(names: tuple[str, ...]) -> Conversion:
    """A byte with a bit for each name."""
    sets = [tuple(name for bit, name in enumerate(names) if bits >> bit & 1) for bits in range(256)]
    number = one_of(names).write
    return Conversion(sets.__getitem__, lambda chosen: sum({1 << number(name) for name in chosen}), names)


def or_missing(mark: float) -> Conversion:
    """None in place of the number that marks a missing value."""
    return Conversion(lambda value: None if value == mark else value, lambda value: mark if value is None else value)


def by_name(names: tuple[str, ...], cls: type) -> Conversion:
    """An array with a record for each name."""
    return Conversion(
        lambda items: dict(zip(names, map(layout_of(cls).read, items), strict=True)),
        lambda items: tuple(layout_of(cls).write(items[name]) for name in names),
    )


def check_rate(fs: float, lowest: float, signal: str) -> None:
    """Refuse a sampling rate that the stage does not take."""
    if not lowest <= fs <= MAX_RATE_HZ:
        raise InputError(f"{signal} needs a sampling rate from {lowest:g} to {MAX_RATE_HZ} Hz, but fs is {float(fs):g}")


_BOUNDS = {
    "min": (operator.ge, "at least"),
    "max": (operator.le, "at most"),
    "above": (operator.gt, "above"),
    "below": (operator.lt, "below"),
}


def check_range(record: object, name: str, unit: str, **bounds: float | str) -> None:
    """Refuse a field outside its bounds, which are numbers or the names of other fields."""
    value, limits = getattr(record, name), {key: getattr(record, str(bound), bound) for key, bound in bounds.items()}
    if value is not None and not all(_BOUNDS[key][0](value, limit) for key, limit in limits.items()):
        rule = " and ".join(f"{_BOUNDS[key][1]} {bound}" for key, bound in bounds.items()).replace(
            "below inf", "finite"
        )
        rule = "from {min} to {max}".format(**bounds) if bounds.keys() == {"min", "max"} else rule
        raise InputError(f"{name} must be {rule}{' ' * bool(unit)}{unit}, not {value}")


@dataclass(frozen=True)
class Layout:
    """How one dataclass is made from the core's dict, and back. A field that the core leaves out is None."""

    cls: type
    converted: dict[str, Conversion]
    plain: tuple[str, ...]
    optional: tuple[str, ...]

    def read(self, fields: dict[str, Any]) -> Any:
        """Uses up `fields`."""
        for name, conversion in self.converted.items():
            if name in fields:
                fields[name] = conversion.read(fields[name])
        return self.cls(**fields)

    def write(self, message: Any) -> dict[str, Any]:
        """The dict that `read` would take."""
        fields = {name: getattr(message, name) for name in (*self.plain, *self.converted)}
        return {
            name: self.converted[name].write(value) if name in self.converted else value
            for name, value in fields.items()
            if value is not None or name not in self.optional
        }


@cache
def layout_of(cls: type) -> Layout:
    """Worked out once for each class."""
    hints = get_type_hints(cls, include_extras=True)
    optional = tuple(name for name, hint in hints.items() if type(None) in get_args(hint))
    found = {name: _conversion(get_args(hint)[0] if name in optional else hint) for name, hint in hints.items()}
    converted = {name: conversion for name, conversion in found.items() if conversion}
    return Layout(cls, converted, tuple(name for name in hints if name not in converted), optional)


def _conversion(hint: Any) -> Conversion | None:
    if get_origin(hint) is Annotated:
        stated: Conversion = hint.__metadata__[0]
        return stated
    if isinstance(hint, type) and is_dataclass(hint):
        return Conversion(layout_of(hint).read, layout_of(hint).write)
    if get_origin(hint) is tuple and (item := _conversion(get_args(hint)[0])):
        return Conversion(lambda items: tuple(map(item.read, items)), lambda items: tuple(map(item.write, items)))
    return None
