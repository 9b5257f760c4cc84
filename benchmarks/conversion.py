"""Converting days of two-lead ECG, beside wfdb with edfio: `python -m benchmarks.conversion [DAYS]`.

The peer holds the recording in memory, so it only gets one day. Exits with 1 if the memory budget is missed.
"""

import sys
import tempfile
from pathlib import Path

from benchmarks.day_of_ecg import FS, measure, write_ecg

BUDGET_MIB = 1024
PEER = """
import sys, edfio, wfdb
record = wfdb.rdrecord(sys.argv[1])
edfio.Edf([edfio.EdfSignal(lead, record.fs) for lead in record.p_signal.T]).write(sys.argv[2])
"""


def main(days: int) -> int:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        day, long = write_ecg(folder / "day", 24), folder / "long.hea"
        long.write_text(f"long/{days} 2 {FS} {days * 86400 * FS}\n" + f"day {86400 * FS}\n" * days)
        results = {
            f"{label} to {suffix}": measure("-m", "wbs", "convert", record, "--out", folder / f"out{suffix}")
            for label, record in (("1 day", day), (f"{days} days", long))
            for suffix in (".edf", ".hea")
        }
        peer = measure("-c", PEER, day, folder / "out.edf")
    for label, (elapsed, cpu, peak) in {**results, "wfdb + edfio, 1 day to .edf": peer}.items():
        print(f"{label:<28} {elapsed:5.1f} s  {cpu:5.1f} s of CPU  {peak:5.0f} MiB")
    return int(max(peak for _, _, peak in results.values()) > BUDGET_MIB)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 14))
