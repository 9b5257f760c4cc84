"""A virtual device at the far end of a pseudo-terminal."""

import math
import os
import random
import select
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Self

import numpy as np

from wbs._base.errors import InputError
from wbs.sim._firmware._device import VirtualDevice

__all__ = ["STEP_SECONDS", "Terminal", "scatter_boot_count"]

STEP_SECONDS = 0.02
_LONGEST_RUN = 2.0  # s of device time in a step, so that commands get in when the computer cannot keep up
_MOST_UNSENT = 1 << 20  # bytes that wait for a slow reader; the device never does
_MOST_BOOTS = 5000


def scatter_boot_count(device: VirtualDevice) -> None:
    """With the same count, a second run's results and alarms would be taken for repeats of the first's."""
    for _ in range(random.randrange(_MOST_BOOTS)):
        device.reboot()


class Terminal:
    """Plugged in at `path` within a `with`. Each byte, either way, is lost or changed with these probabilities."""

    def __init__(
        self, device: VirtualDevice, path: Path, *, speed: float = 1, drop: float = 0, garble: float = 0, seed: int = 0
    ) -> None:
        if not 0 < speed < math.inf:
            raise InputError(f"the speed must be above 0, and finite, not {speed:g}")
        for name, share in (("drop", drop), ("garble", garble)):
            if not 0 <= share <= 1:
                raise InputError(f"the share of bytes to {name} must be from 0 to 1, not {share:g}")
        self.device, self.path, self.speed, self.drop, self.garble = device, path, speed, drop, garble
        self._random = np.random.default_rng(seed)
        self._master: int | None = None
        self._name = ""
        self._unsent = bytearray()
        self._stepped_at = time.monotonic()

    def __enter__(self) -> Self:
        self.plug()
        return self

    def __exit__(self, *_: object) -> None:
        self.unplug()

    def plug(self) -> None:
        """Make a new pseudo-terminal, and link it at the path."""
        if sys.platform == "win32":
            raise InputError("Windows has no pseudo-terminals; run this under WSL")
        import tty

        if _is_left_over(self.path):
            self.path.unlink()
        self._master, slave = os.openpty()
        try:
            tty.setraw(slave)
            os.set_blocking(self._master, False)
            self._name = os.ttyname(slave)
            self.path.symlink_to(self._name)
        except OSError as error:
            self.unplug()
            cause = "it exists already; choose another path" if isinstance(error, FileExistsError) else error.strerror
            raise InputError(f"cannot make a port at {self.path}: {cause}") from None
        finally:
            os.close(slave)

    def unplug(self) -> None:
        """Take the port away. The device runs on."""
        if self._master is None:
            return
        with suppress(OSError):
            if str(self.path.readlink()) == self._name:
                self.path.unlink()
        os.close(self._master)
        self._master = None
        self._unsent.clear()

    def step(self) -> None:
        """Run the device up to the present, and pass bytes both ways."""
        now = time.monotonic()
        seconds, self._stepped_at = min((now - self._stepped_at) * self.speed, _LONGEST_RUN), now
        if self._master is not None:
            with suppress(OSError):  # nothing has come, or nobody has the port open
                self.device.write(self._damaged(os.read(self._master, 1 << 16)))
        sent = self._damaged(self.device.run(seconds))
        if self._master is None or _is_hung_up(self._master):
            self._unsent.clear()
            return
        self._unsent += sent[: _MOST_UNSENT - len(self._unsent)]
        with suppress(OSError):  # the reader is behind, or has just left
            while self._unsent:
                del self._unsent[: os.write(self._master, self._unsent)]

    def _damaged(self, data: bytes) -> bytes:
        if not (self.drop or self.garble):
            return data
        values = np.frombuffer(data, np.uint8).copy()
        hit = self._random.random(len(values)) < self.garble
        values[hit] ^= self._random.integers(1, 256, int(hit.sum()), np.uint8)
        return values[self._random.random(len(values)) >= self.drop].tobytes()


def _is_hung_up(master: int) -> bool:
    """Whether nobody has the port open."""
    poll = select.poll()
    poll.register(master, select.POLLHUP)
    return any(events & select.POLLHUP for _, events in poll.poll(0))


def _is_left_over(path: Path) -> bool:
    """Whether this is the link of a simulator that was killed: its terminal is gone, or is a newer one."""
    if not path.is_symlink() or not str(path.readlink()).startswith(("/dev/pts/", "/dev/ttys")):
        return False
    return not path.exists() or path.stat().st_ctime_ns > path.lstat().st_ctime_ns
