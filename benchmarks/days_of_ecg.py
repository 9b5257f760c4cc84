"""Ten days of two-lead ECG beside one day, from file to report: `python -m benchmarks.days_of_ecg [--days N]`.

Exits with 1 if the time grows faster than the length, or if the memory's budget is missed.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

from benchmarks.day_of_ecg import measure, show, write_ecg

BUDGET_MIB = 2048
SLACK = 1.1  # on the ratio of the times


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=10)
    days = parser.parse_args().days
    runs, beats = [], []
    for length in (1, days):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            runs.append(measure("-m", "wbs", "analyze", write_ecg(folder / "ecg", 24 * length), "--out", folder))
            beats.append(json.loads((folder / "summary.json").read_bytes())["beats"]["count"])
        show(f"{24 * length} h, {beats[-1]} beats", *runs[-1])
    (one_day, _, _), (elapsed, _, peak) = runs
    print(f"{elapsed / one_day:.1f} times one day's time; budgets {SLACK * days:.1f} times and {BUDGET_MIB} MiB")
    found_all = abs(beats[1] / beats[0] / days - 1) < 0.001
    return int(elapsed > SLACK * days * one_day or peak > BUDGET_MIB or not found_all)


if __name__ == "__main__":
    sys.exit(main())
