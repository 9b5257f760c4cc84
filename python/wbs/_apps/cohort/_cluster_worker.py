"""What runs inside a Dask worker.

The analysis itself goes to a process of its own. A file that crashes it then costs the cluster no worker, where Dask
would retry it on four and blame the tasks beside it too; and a worker's threads do not share one interpreter lock.
"""

import pickle
import threading
from concurrent.futures import ThreadPoolExecutor, wait

from distributed import get_worker

from wbs._apps.cohort._processes import Worker
from wbs._apps.cohort._task import Task

_IDLE_SECONDS = 5.0  # for which a process waits for the next recording, since a new one takes about a second
_WATCH_SECONDS = 0.25

_idle: dict[Worker, threading.Timer] = {}
_lock = threading.Lock()


def run(pickled: bytes) -> bytes:
    """A pickled task's pickled outcome."""
    task: Task = pickle.loads(pickled)
    if outcome := task.earlier():  # Dask repeats a finished task whose worker died before handing over the outcome
        return pickle.dumps(outcome)
    host = get_worker()
    state = host.state.tasks[host.get_current_task()]
    worker = _take()
    with ThreadPoolExecutor(1) as waiter:
        work = waiter.submit(worker.run, task)
        while not wait([work], _WATCH_SECONDS).done:
            if state.state == "cancelled":  # the command has ended, and Dask itself never stops a running task
                worker.close()
                return pickle.dumps(work.result())
    _put_back(worker)
    return pickle.dumps(work.result())


def _take() -> Worker:
    with _lock:
        if not _idle:
            return Worker()
        worker, timer = _idle.popitem()
    timer.cancel()
    return worker


def _put_back(worker: Worker) -> None:
    def dismiss() -> None:
        with _lock:
            if _idle.get(worker) is timer:
                del _idle[worker]
                worker.close()

    timer = threading.Timer(_IDLE_SECONDS, dismiss)
    timer.daemon = True
    with _lock:
        _idle[worker] = timer
    timer.start()
