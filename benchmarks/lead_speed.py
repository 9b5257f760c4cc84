"""QRS detection in 12 leads at once beside one lead: python -m benchmarks.lead_speed.

CPU time on one thread shows the work. Time by the clock shows what threads gain, and needs idle processors.
"""

import os
import time
from collections.abc import Callable

import numpy as np

from benchmarks.timing import Aim, best_seconds, conclude, print_speeds, reading
from evaluation import datasets
from wbs import ecg
from wbs._base.processors import processors

FS = 500
ONE, TWELVE = "one lead", ("12 leads in C order", "12 leads in Fortran order")


def main() -> None:
    records = [np.column_stack(list(datasets.load(record)[0].values())) for record in datasets.records("ludb")]
    by_frame = np.concatenate(records * 8)  # long enough to time
    by_lead = np.asfortranarray(by_frame)
    rivals = {
        ONE: lambda: ecg.detect_beats(by_lead[:, 1], FS),
        TWELVE[0]: lambda: ecg.detect_beats(by_frame, FS),
        TWELVE[1]: lambda: ecg.detect_beats(by_lead, FS),
        "12 leads, a call each": lambda: [ecg.detect_beats(lead, FS) for lead in by_lead.T],
        **reading(by_frame),
    }

    def measure(title: str, threads: int, clock: Callable[[], float]) -> list[Aim]:
        os.environ["OMP_NUM_THREADS"] = str(threads)
        seconds = best_seconds(rivals, 15, clock)
        print(title)
        print_speeds(seconds, len(by_frame))
        return [Aim(f"{title}: {name}, in times of {ONE}", seconds[name] / seconds[ONE], at_most=5) for name in TWELVE]

    cores = processors()
    on_one = measure("CPU time on one thread", 1, time.process_time)
    measure(f"CPU time on {cores} processor(s)", cores, time.process_time)
    measure(f"CPU time of one thread's share on {cores} processor(s)", cores, time.thread_time)
    on_all = measure(f"Wall time on {cores} processor(s)", cores, time.perf_counter)
    if cores < 3:
        print("Threads only share the work out, so they cannot meet the aim on fewer than 3 processors.")
    conclude(*on_one, *on_all)


if __name__ == "__main__":
    main()
