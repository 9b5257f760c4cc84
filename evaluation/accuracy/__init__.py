"""The accuracy figures of docs/figures.md. Each public module here has `figures()`, which yields `Figure`s."""

import pkgutil
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module


@dataclass(frozen=True)
class Figure:
    """A measured value, and the bounds to which the tests hold it: the achieved value, with a little slack."""

    name: str
    value: float
    at_least: float = float("-inf")
    at_most: float = float("inf")

    @property
    def holds(self) -> bool:
        """False for NaN too."""
        return self.at_least <= self.value <= self.at_most


def topics() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(__path__) if not module.name.startswith("_")]


def measure(topic: str) -> Iterator[Figure]:
    yield from import_module(f"{__name__}.{topic}").figures()
