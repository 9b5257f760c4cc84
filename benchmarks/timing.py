"""Timing of rivals in one run."""

import time
from collections.abc import Callable


def best_seconds(rivals: dict[str, Callable[[], object]], rounds: int = 5) -> dict[str, float]:
    """The least CPU time of each. They take turns, so that a busy machine slows them alike."""
    laps: dict[str, list[float]] = {name: [] for name in rivals}
    for _ in range(rounds):
        for name, rival in rivals.items():
            began = time.process_time()
            rival()
            laps[name].append(time.process_time() - began)
    return {name: min(times) for name, times in laps.items()}


def print_speeds(seconds: dict[str, float], samples: int) -> None:
    """Each rival's time a sample, and how many times as fast as the first it is."""
    peer = next(iter(seconds.values()))
    for name, taken in seconds.items():
        print(f"{1e9 * taken / samples:7.1f} ns a sample  {peer / taken:6.1f} x  {name}")
