"""The ordinary day in full: how long a ring's signals take to make, and which alarms they raise.

python -m benchmarks.simulated_day
"""

import resource
import sys
import time
from collections import Counter

from wbs import alarms, sim

BLOCK_SECONDS = 300
DEVICES = {
    "ring": (100, ("red", "ir", "reference")),
    "wrist": (250, ("ecg", "red", "ir", "acc")),
}


def main() -> int:
    raised: Counter[str] = Counter()
    for device, (fs, sensors) in DEVICES.items():
        wearer, monitor, seconds = sim.Wearer("day", fs), alarms.Monitor(fs), 0.0
        kinds: Counter[str] = Counter()
        while wearer.time < wearer.scenario.seconds:
            began = time.process_time()
            signals = wearer.step(BLOCK_SECONDS * fs, *sensors, "ambient")
            seconds += time.process_time() - began
            del signals["ambient"]  # the light comes without it
            kinds.update(alarm.kind.value for alarm in monitor.push(**signals) if alarm.active)
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(
            f"{device}: 24 h simulated in {seconds:.1f} s, peak {memory:.0f} MiB; alarms: {dict(kinds) or 'none'}",
            flush=True,
        )
        raised += kinds
    return int(raised.total() > 0)


if __name__ == "__main__":
    sys.exit(main())
