"""A day of two-lead ECG from file to report, beside wfdb with SleepECG: `python -m benchmarks.day_of_ecg`.

Each runs in a process of its own, so its time includes start-up. The peer only reads the record and finds the beats of
both leads. Exits with 1 if a budget is missed.
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

import numpy as np

from evaluation.synthetic.wearer import simulate

FS = 360
BUDGET_SECONDS, BUDGET_MIB, BUDGET_REPORT_MB = 10, 1024, 15
_PARTS_OF_A_DAY = 144
PEER = """
import sys, sleepecg, wfdb
for lead in wfdb.rdrecord(sys.argv[1]).p_signal.T:
    sleepecg.detect_heartbeats(lead.copy(), 360)
"""


@cache
def _ten_minutes(part: int) -> bytes:
    """Format 212, as Holter databases use: two 12-bit samples in three bytes."""
    bpm = 72 + 16 * np.sin(2 * np.pi * part / _PARTS_OF_A_DAY)
    ecg = simulate(600, FS, bpm=bpm, noise=0.03, seed=part).ecg
    first, second = (np.round(gain * ecg).astype(int) & 0xFFF for gain in (200, -120))
    packed = [first & 0xFF, first >> 8 | second >> 8 << 4, second & 0xFF]
    return np.column_stack(packed).astype(np.uint8).tobytes()


def write_ecg(record: Path, hours: int) -> Path:
    """A WFDB record of two leads, in which each day repeats the first."""
    with record.with_suffix(".dat").open("wb") as file:
        file.writelines(_ten_minutes(part % _PARTS_OF_A_DAY) for part in range(6 * hours))
    leads = "".join(f"{record.name}.dat 212 200/mV 12 0 0 0 0 {name}\n" for name in ("MLII", "V1"))
    record.with_suffix(".hea").write_text(f"{record.name} 2 {FS} {3600 * hours * FS} 08:00:00 01/01/2024\n{leads}")
    return record


def measure(*arguments: str | Path) -> tuple[float, float, float]:
    """Elapsed seconds, CPU seconds and peak MiB of one Python process."""
    began = time.perf_counter()
    process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return time.perf_counter() - began, usage.ru_utime + usage.ru_stime, peak


def show(label: str, elapsed: float, cpu: float, peak: float) -> None:
    print(f"{label:<28} {elapsed:5.1f} s  {cpu:5.1f} s of CPU  {peak:5.0f} MiB")


def main() -> int:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        record = write_ecg(folder / "day", 24)
        ours = measure("-m", "wbs", "analyze", record, "--out", folder)
        peer = measure("-c", PEER, record)
        report = (folder / "report.html").stat().st_size / 1e6
    show("wbs, file to report", *ours)
    show("wfdb + SleepECG, beats only", *peer)
    print(f"report {report:.1f} MB; budgets {BUDGET_SECONDS} s, {BUDGET_MIB} MiB, {BUDGET_REPORT_MB} MB")
    return int(ours[0] > BUDGET_SECONDS or ours[2] > BUDGET_MIB or report >= BUDGET_REPORT_MB)


if __name__ == "__main__":
    sys.exit(main())
