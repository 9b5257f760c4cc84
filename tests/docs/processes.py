"""A `wbs` command that runs until Ctrl-C, in a process of its own."""

import multiprocessing
import os
import signal
import sys
from contextlib import suppress
from pathlib import Path

from wbs.cli import main

_PATIENCE = 120  # s; only a failing test waits so long

# Forked from one process that has done the imports, which take far longer than the examples.
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(["wbs.cli", "wbs.center._internal.serve", "wbs.sim._internal.terminal"])


def _run(arguments, environment, log):
    os.setsid()
    os.environ.clear()
    os.environ.update(environment)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    sys.stdin = None  # or Uvicorn would hand its workers a descriptor that they lack
    with log.open("a") as file:
        for stream in (1, 2):
            os.dup2(file.fileno(), stream)
    sys.exit(main(arguments))


class Running:
    """Within a `with`. Leaving it is Ctrl-C, after which the command must end well."""

    def __init__(self, arguments):
        self._log = log = Path(f"{arguments[0]}.log").absolute()
        log.write_text("")
        self._process = _FORKS.Process(target=_run, args=(arguments, dict(os.environ), log))

    def __enter__(self):
        self._process.start()
        return self

    def __exit__(self, failure, *_):
        if self._process.is_alive() and not failure:
            os.kill(self._process.pid, signal.SIGINT)
            self._process.join(_PATIENCE)
        if (status := self._process.exitcode) is None:
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.kill()
            self._process.join()
        assert failure or status == 0, self._log.read_text()

    def output(self):
        """So far. It must still be running."""
        assert self._process.is_alive(), self._log.read_text()
        return self._log.read_text()
