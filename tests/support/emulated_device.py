"""A device's firmware under QEMU, at the other end of a serial port."""

import os
import re
import subprocess
import tempfile
import tty
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from evaluation.emulated import devices, machine
from wbs.sim import VirtualDevice


@dataclass(frozen=True)
class Plugged:
    port: str
    descriptor: int  # of the port, in raw mode

    def switch_on(self):
        """Any byte does this, within a second. A zero only ends a frame."""
        os.write(self.descriptor, b"\0")


def traced(kind, seconds, scenario="rest", **options):
    """A boot in Python. Its `sent` is what the emulated device will send too, unless it is given commands."""
    device = VirtualDevice(kind, scenario, **options)
    trace = device._start_trace()
    device.run(seconds)
    return trace


@contextmanager
def plugged_in(trace, *, processor="m4f", speed=1):
    """The trace's device, with the trace's sensor frames at up to `speed` times real time.

    It waits for `switch_on` or any other byte, and falls silent after the last frame. Leaving unplugs the port.
    """
    command = [*machine.command(processor, trace.kind), "-serial", "pty"]
    given = devices.setup(trace, speed) + np.concatenate(trace.frames).tobytes()
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "input").write_bytes(given)
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as qemu:
            try:
                named = re.search(r"/dev/\S+", qemu.stdout.readline())
                assert named, "QEMU did not open a port"
                with open(named[0], "r+b", 0, opener=lambda path, flags: os.open(path, flags | os.O_NOCTTY)) as port:
                    tty.setraw(port)
                    yield Plugged(named[0], port.fileno())
            finally:
                qemu.kill()
