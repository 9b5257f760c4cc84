"""Ending a command that runs until it is told to stop."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress


@contextmanager
def stopped_by_signals() -> Iterator[Callable[[Callable[[], None]], None]]:
    """Yields a function that takes what to call at a signal, so that no signal interrupts a write."""
    before = {}

    def install(stop: Callable[[], None]) -> None:
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            number = getattr(signal, name, None)
            if number and not (name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN):  # as under nohup
                with suppress(ValueError):  # only the main thread may
                    before[number] = signal.signal(number, lambda *_: stop())

    try:
        yield install
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
