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
