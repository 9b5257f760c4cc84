"""A cohort on two jobs beside one: `python -m benchmarks.cohort_jobs [--recordings N] [--hours H]`.

Each recording is two-lead ECG. Start-up is included, and the memory is that of the largest process. Exits with 1 if two
jobs gain too little, or give another table.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks.day_of_ecg import measure, show, write_ecg

LEAST_GAIN = 1.7


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--recordings", type=int, default=24)
    parser.add_argument("--hours", type=int, default=8)
    size = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        (study := Path(name, "study")).mkdir()
        for number in range(size.recordings):
            write_ecg(study / f"wearer{number}", size.hours)

        def run(jobs: int) -> tuple[float, float, float]:
            return measure("-m", "wbs", "analyze", study, f"--jobs={jobs}", "--out", Path(name, str(jobs)))

        runs = {"one job": run(1), "two jobs": run(2), "again, with nothing to do": run(2)}
        same = Path(name, "1/cohort.csv").read_bytes() == Path(name, "2/cohort.csv").read_bytes()
    for label, figures in runs.items():
        show(label, *figures)
    gain = runs["one job"][0] / runs["two jobs"][0]
    print(f"two jobs are {gain:.2f} times as fast (least {LEAST_GAIN}); tables {'match' if same else 'differ'}")
    return int(gain < LEAST_GAIN or not same)


if __name__ == "__main__":
    sys.exit(main())
