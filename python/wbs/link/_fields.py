"""Between the core's plain numbers and typed fields, as each dataclass's annotations direct."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, is_dataclass
from functools import cache
from typing import Annotated, Any, NamedTuple, get_args, get_origin, get_type_hints

from wbs._base.errors import InputError


class Conversion(NamedTuple):
    """From the core's value, and back to it."""

    read: Callable[[Any], Any]
    write: Callable[[Any], Any]
    names: tuple[Any, ...] = ()  # those to choose from, if it is a choice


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
