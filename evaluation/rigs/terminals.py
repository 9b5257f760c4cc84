"""A virtual device on a real pseudo-terminal, run by a thread."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from wbs.sim import VirtualDevice
from wbs.sim._internal.terminal import STEP_SECONDS, Terminal

PATIENCE = 60  # s; only a failing test waits so long


class Bench:
    """`port` is the path to open. Touch the terminal and its device only within `paused`."""

    def __init__(self, terminal: Terminal) -> None:
        self.port = str(terminal.path)
        self._terminal, self._lock = terminal, threading.Lock()

    @contextmanager
    def paused(self) -> Iterator[Terminal]:
        """Yields the `Terminal`, with `device`, `plug`, `unplug`, `speed`, `drop` and `garble`."""
        with self._lock:
            yield self._terminal

    def _run(self, stop: threading.Event) -> None:
        while not stop.wait(STEP_SECONDS):
            with self.paused() as terminal:
                terminal.step()


@contextmanager
def simulated_port(folder: Path, device: str | VirtualDevice = "ring", **options: Any) -> Iterator[Bench]:
    """A kind of device or a `VirtualDevice`, at `folder`/port. The options are speed, drop, garble and seed."""
    device = VirtualDevice(device) if isinstance(device, str) else device
    with Terminal(device, folder / "port", **options) as terminal:
        bench, stop = Bench(terminal), threading.Event()
        thread = threading.Thread(target=bench._run, args=(stop,))
        thread.start()
        try:
            yield bench
        finally:
            stop.set()
            thread.join()


def wait_until(condition: Callable[[], Any]) -> Any:
    """The condition's first true value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return value
