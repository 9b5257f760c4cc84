"""Timing of rivals in one run, and the aims that the times must meet."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from wbs._core import PATH


def best_seconds(
    rivals: dict[str, Callable[[], object]], rounds: int = 5, clock: Callable[[], float] = time.process_time
) -> dict[str, float]:
    """The least time of each, by default CPU time. They take turns, so that a busy machine slows them alike."""
    laps: dict[str, list[float]] = {name: [] for name in rivals}
    for _ in range(rounds):
        for name, rival in rivals.items():
            began = clock()
            rival()
            laps[name].append(clock() - began)
    return {name: min(times) for name, times in laps.items()}


def reading(*arrays: NDArray[np.generic]) -> dict[str, Callable[[], object]]:
    """The limit of any method, as a rival: one vectorized pass over the input that computes next to nothing."""
    return {"merely reading the input": lambda: [array.max() for array in arrays]}


def print_speeds(seconds: dict[str, float], samples: int) -> None:
    """Each rival's time a sample, and how many times as fast as the first it is."""
    peer = next(iter(seconds.values()))
    for name, taken in seconds.items():
        print(f"{1e9 * taken / samples:7.1f} ns a sample  {peer / taken:6.1f} x  {name}")


@dataclass(frozen=True)
class Aim:
    """A measured value, and the bound that it must keep."""

    name: str
    value: float
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool:
        """False for NaN."""
        return self.value <= self.at_most if self.at_least is None else self.value >= self.at_least

    def __str__(self) -> str:
        bound = f"at most {self.at_most:g}" if self.at_least is None else f"at least {self.at_least:g}"
        return f"{'met' if self.met else 'MISSED':6} {self.value:9.2f}  {self.name} (aim: {bound})"


def conclude(*aims: Aim) -> NoReturn:
    """Print the aims and the core's path, and exit with status 1 if any is missed."""
    print(*aims, f"path: {PATH}", sep="\n")
    sys.exit(0 if all(aim.met for aim in aims) else 1)
