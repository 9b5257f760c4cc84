"""Threads across recordings, which gain only if the GIL is released: python -m benchmarks.thread_speed.

It takes time by the clock, so it needs two idle processors. Hashing, which releases the GIL, is the limit.
"""

import hashlib
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from benchmarks.timing import Aim, best_seconds, conclude
from wbs import ecg, ppg
from wbs.sim import Wearer

FS = 250
RECORDINGS = 8
THREADS = 2


def over_all(function: Callable[..., object], recordings: list[np.ndarray], threads: int) -> None:
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(lambda recording: function(recording, FS), recordings))


def gain(function: Callable[..., object], minute: np.ndarray) -> Aim:
    hours = [np.tile(minute, 120) for _ in range(RECORDINGS)]
    rivals = {name: partial(over_all, function, hours, threads) for name, threads in [("one", 1), ("all", THREADS)]}
    seconds = best_seconds(rivals, 9, time.perf_counter)
    return Aim(
        f"times as fast on {THREADS} threads, {function.__name__}", seconds["one"] / seconds["all"], at_least=1.6
    )


def hashing(recording: np.ndarray, _fs: float) -> object:
    return hashlib.sha256(recording)


def main() -> None:
    worn = Wearer("rest", FS).step(60 * FS, "ecg", "ir")
    print(f"The limit: {gain(hashing, worn['ecg']).value:.2f} times as fast on {THREADS} threads, hashing")
    conclude(gain(ecg.detect_beats, worn["ecg"]), gain(ecg.delineate, worn["ecg"]), gain(ppg.detect_pulses, worn["ir"]))


if __name__ == "__main__":
    main()
