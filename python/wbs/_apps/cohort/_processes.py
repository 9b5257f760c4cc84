"""Worker processes on this machine.

The standard process pool does not serve: one dead worker fails every task in it without telling which was to blame, its
workers survive a killed parent, and a Dask worker may not start it.
"""

import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import replace

from wbs._apps.cohort._task import Outcome, Task

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class _Process(subprocess.Popen[bytes]):
    """With a temporary folder of its own, so that killing it leaves no unpacked zip behind."""

    def __init__(self) -> None:
        self._scratch = tempfile.mkdtemp(prefix="wbs-")
        super().__init__(
            [sys.executable, "-P", "-c", "from wbs._apps.cohort._worker import serve; serve()", self._scratch],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(sys.path), "TMPDIR": self._scratch},
            start_new_session=True,  # or Ctrl-C during its start would print a traceback
        )

    def end(self) -> None:
        self.kill()
        self.wait()
        for pipe in filter(None, (self.stdin, self.stdout)):
            with suppress(OSError):
                pipe.close()
        shutil.rmtree(self._scratch, ignore_errors=True)


class Worker:
    """A process that analyzes one recording at a time, and is replaced if one kills it."""

    def __init__(self) -> None:
        self._process: _Process | None = None
        self._closed = False
        self._lock = threading.Lock()

    def run(self, task: Task) -> Outcome:
        """Wait for a task's outcome."""
        with self._lock:
            if self._closed:
                return Outcome(task.name, error="the run was stopped")
            if self._process and self._process.poll() is not None:
                self._process.end()
            if not self._process or self._process.returncode is not None:
                self._process = _Process()
            process = self._process
        assert process.stdin is not None
        assert process.stdout is not None
        try:
            pickle.dump(task, process.stdin)
            process.stdin.flush()
            outcome: Outcome = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            process.end()
            return Outcome(task.name, error=_cause_of_death(process.returncode))
        return outcome

    def close(self) -> None:
        """End the process, at work or not. For any thread."""
        with self._lock:
            self._closed = True
            if self._process:
                self._process.end()


def run_here(tasks: Sequence[Task], jobs: int) -> Generator[Outcome, None, None]:
    """The outcomes as they come, from `jobs` processors. With fewer tasks than that, each gets several threads."""
    workers = [Worker() for _ in range(min(jobs, len(tasks)))]
    idle = workers.copy()

    def run(task: Task) -> Outcome:
        worker = idle.pop()
        try:
            return worker.run(replace(task, threads=jobs // len(workers)))
        finally:
            idle.append(worker)

    waiters = ThreadPoolExecutor(len(workers))
    try:
        for future in as_completed([waiters.submit(run, task) for task in tasks]):
            yield future.result()
    finally:
        waiters.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.close()
        waiters.shutdown()


def _cause_of_death(status: int) -> str:
    if status >= 0:
        return f"its worker process ended with status {status}"
    if -status == signal.SIGKILL:
        return "its worker process was killed, as happens when the memory runs out; try fewer --jobs"
    return f"its worker process crashed ({signal.strsignal(-status)})"
