"""What recording the patch costs: `python -m benchmarks.recording`.

The processor's share is taken at real-time pace, from a simulator in another process. Memory is taken over a day of
prepared bytes: a simulated minute, played 1440 times, which writes about 650 MB. Exits with 1 over a budget.
"""

import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

from wbs import link, sim

PACED_SECONDS = 20
BUDGET_SHARE, BUDGET_GROWTH_MIB = 0.05, 5
CHUNK = 1 << 14


def share_of_a_core(folder: Path) -> float:
    port = folder / "port"
    with subprocess.Popen([sys.executable, "-m", "wbs", "simulate", "patch", "--port", port]) as simulator:
        try:
            while not port.exists() and simulator.poll() is None:
                time.sleep(0.1)
            with link.Recorder(port, folder / "paced.wbs") as recorder:
                recorder.run(2)
                began, used, before = time.monotonic(), time.process_time(), recorder.status.samples
                recorder.run(PACED_SECONDS)
                elapsed, used = time.monotonic() - began, time.process_time() - used
                print(f"{(recorder.status.samples - before) / elapsed:.0f} samples a second; {recorder.status}")
        finally:
            simulator.terminate()
    return used / elapsed


def day_of_bytes() -> Iterator[bytes]:
    """Only the minute's results get new numbers; its samples are sent as they were."""
    device = sim.VirtualDevice("patch")
    device.write(link.encode(link.SetClock(1_800_000_000_000)))
    minute = device.run(60)
    result = link.Vitals(heart_rate=70, heart_rate_quality=1, taken=("ecg",))
    for number in range(1440):
        yield from (minute[at : at + CHUNK] for at in range(0, len(minute), CHUNK))
        yield link.encode(result, source=1, boot=1, sequence=100 + number, time_ms=60_000 * number, stored=True)


class _PreparedPort:
    """Stands in for the serial port, and gives its bytes as fast as they are taken."""

    name, fault, reconnections = "prepared", "", 0

    def __init__(self) -> None:
        self._chunks, self.ended = day_of_bytes(), False

    def read(self, _timeout: float) -> bytes:
        data = next(self._chunks, b"") + next(self._chunks, b"")
        self.ended = not data
        return data

    def write(self, _data: bytes) -> None:
        pass

    def close(self) -> None:
        pass


def peak_mib() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def memory_over_a_day(folder: Path) -> tuple[float, float]:
    """The peak in MiB after the first hour, and at the end."""
    port = _PreparedPort()
    with mock.patch("wbs.link._connection.Port", return_value=port), link.Recorder("", folder / "day.wbs") as recorder:
        while recorder.status.samples < 3600 * 250:
            recorder.run(0.01)
        early = peak_mib()
        while not port.ended:
            recorder.run(0.1)
        print(f"{recorder.status.samples / 250 / 3600:.1f} h in {recorder.path.stat().st_size / 1e6:.0f} MB")
    return early, peak_mib()


def main() -> int:
    with tempfile.TemporaryDirectory() as name:
        share = share_of_a_core(Path(name))
        early, late = memory_over_a_day(Path(name))
    print(f"{share:.1%} of a core (budget {BUDGET_SHARE:.0%}); peak {early:.1f} MiB after 1 h, {late:.1f} MiB after 24")
    return int(share > BUDGET_SHARE or late - early > BUDGET_GROWTH_MIB)


if __name__ == "__main__":
    sys.exit(main())
