"""A large CSV from file to report, beside pandas.read_csv alone: `python -m benchmarks.large_csv [--megabytes N]`.

The table has a time, an ECG, and red and infrared counts at 250 Hz. Each rival runs in a process of its own, so its
time includes start-up. Exits with 1 if a budget is missed; the budgets are for 1000 MB.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.day_of_ecg import measure
from evaluation.synthetic.wearer import simulate

FS = 250
PART_SECONDS = 600
BUDGET_SECONDS, BUDGET_MIB = 30, 1024
PEER = "import sys, pandas; pandas.read_csv(sys.argv[1])"


def write_table(path: Path, megabytes: float) -> float:
    """Ten simulated minutes, over and over. Returns the hours written."""
    wearer = simulate(PART_SECONDS, FS, noise=0.03)
    rows = zip(wearer.ecg, wearer.red, wearer.ir, strict=True)
    template = "".join(f"%.3f,{ecg:.3f},{red:.0f},{ir:.0f}\n" for ecg, red, ir in rows)
    times, parts = np.arange(len(wearer.ecg)) / FS, 0
    with path.open("w") as file:
        file.write("time (s),ECG (mV),red,ir\n")
        while file.tell() < 1e6 * megabytes:
            file.write(template % tuple((times + parts * PART_SECONDS).tolist()))
            parts += 1
    return parts * PART_SECONDS / 3600


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=float, default=1000)
    megabytes = parser.parse_args().megabytes
    with tempfile.TemporaryDirectory() as name:
        table = Path(name) / "table.csv"
        hours = write_table(table, megabytes)
        print(f"{table.stat().st_size / 1e6:.0f} MB, {hours:.1f} h")
        ours = measure("-m", "wbs", "analyze", table, "--out", Path(name) / "out")
        peer = measure("-c", PEER, table)
    for label, (elapsed, cpu, peak) in {"wbs, file to report": ours, "pandas.read_csv alone": peer}.items():
        print(f"{label:<22} {elapsed:5.1f} s  {cpu:5.1f} s of CPU  {peak:5.0f} MiB")
    print(f"budgets {BUDGET_SECONDS} s, {BUDGET_MIB} MiB")
    return int(ours[0] > BUDGET_SECONDS or ours[2] > BUDGET_MIB)


if __name__ == "__main__":
    sys.exit(main())
