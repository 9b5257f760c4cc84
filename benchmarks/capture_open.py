"""How long a day's capture of the patch takes to open, and to decode. Fails above 5 s of CPU time for opening.

python -m benchmarks.capture_open
"""

import resource
import sys
import tempfile
import time
from pathlib import Path

from wbs import link, sim
from wbs.io._read import open_source
from wbs.link._capture._writer import CaptureWriter

BOOT_SECONDS = 600
DAY_SECONDS = 86400
LIMIT_SECONDS = 5
START_MS = 1_800_000_000_000


def write_day(path: Path) -> None:
    """Ten simulated minutes over and over, a record a second. They read as a device that keeps restarting."""
    device, decoder, seconds = sim.VirtualDevice("patch"), link.Decoder(), []
    for _ in range(BOOT_SECONDS):
        seconds.append(device.run(1))
        device.write(b"".join(frame.acknowledgment() for frame in decoder.push(seconds[-1]).frames if frame.stored))
    with CaptureWriter(path) as writer:
        for second in range(DAY_SECONDS):
            writer.append(seconds[second % BOOT_SECONDS], START_MS + 1000 * second)


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        write_day(path := Path(folder, "day.wbs"))
        began = time.process_time()
        with open_source(path) as source:
            opened = time.process_time()
            samples = sum(len(part) for span in source.spans() for part in source.excerpt(*span))
            decoded = time.process_time()
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(
            f"{source.duration / 3600:.1f} h in {path.stat().st_size / 1e6:.0f} MB: opened in {opened - began:.2f} s, "
            f"{samples:,} samples decoded in {decoded - opened:.1f} s, peak {memory:.0f} MiB"
        )
    return int(opened - began > LIMIT_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
