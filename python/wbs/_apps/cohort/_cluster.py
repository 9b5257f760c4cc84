"""Handing a cohort's tasks to a Dask cluster, whose workers see the same files under the same paths."""

import asyncio
import logging
import pickle
import time
import uuid
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from wbs._apps.cohort._task import Outcome, Task
from wbs._base.errors import InputError

_CONNECT_SECONDS = 10.0
_NO_WORKERS_SECONDS = 120.0  # an adaptive cluster starts workers only once there are tasks
_CENSUS_SECONDS = 2.0
_POLL_SECONDS = 0.05
_GO_ON = "run the same command again to go on"


def run_on_cluster(
    tasks: Sequence[Task], address: str, shared: Sequence[Path], tell: Callable[[str], None]
) -> Generator[Outcome, None, None]:
    """The outcomes as they come. `shared` must exist for every worker, and `tell` takes a line for the user."""
    remote = _remote_function(tasks[0].version, [str(path) for path in shared])
    with _connected(address) as client:
        from distributed import as_completed

        _check_pythons(client)
        for worker, answer in client.run(remote, None, on_error="return").items():
            if answer is not None and not isinstance(answer, OSError):  # Dask does without one that has just left
                raise _unfit(answer, f"the worker {worker}")
        # Keys are new for each run: with a pure key, Dask would answer from memory about a file that has changed.
        run = uuid.uuid4().hex
        keyed = {f"wbs-{run}{number:08x}": task for number, task in enumerate(tasks)}
        futures = [
            client.submit(remote, pickle.dumps(task), key=key, priority=-number)
            for number, (key, task) in enumerate(keyed.items())
        ]
        finished = as_completed(futures, loop=client.loop, with_results=True, raise_errors=False)
        for future, answer in _while_there_are_workers(finished, client, tell):
            yield _outcome(keyed[future.key], answer)


def _check_pythons(client: Any) -> None:
    """A function travels as bytecode, and another Python's may crash a worker without raising anything."""
    versions = client.get_versions()
    ours = versions["client"]["host"]["python"].split(".")[:2]
    for worker, found in versions["workers"].items():
        if (theirs := found["host"]["python"].split(".")[:2]) != ours:
            raise _unfit(f"has Python {'.'.join(theirs)}; every worker needs {'.'.join(ours)}", f"the worker {worker}")


def _remote_function(version: str, shared: list[str]) -> Callable[[bytes | None], bytes | str | None]:
    # A nested function travels by value, so the scheduler needs no wbs, and a worker without it can say so.
    def analyze(task: bytes | None) -> bytes | str | None:
        """A pickled outcome, or as text what this worker lacks."""
        import os

        try:
            import wbs

            if wbs.__version__ != version:
                return f"has wbs {wbs.__version__}; install wbs-biosensors=={version} on every worker"
            from wbs._apps.cohort._cluster_worker import run
        except ImportError as error:
            return f"cannot import wbs ({error}); install wbs-biosensors=={version} on every worker"
        for path in shared:
            if not os.access(path, os.R_OK):
                return f"cannot read {path}; every worker needs the recordings and --out under the same paths"
        return None if task is None else run(task)

    return analyze


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'wbs-biosensors[cluster]'") from None
    if not address.strip():  # as from an unset variable
        raise InputError("--scheduler takes an address, written tcp://HOST:PORT")
    logging.disable()  # Dask would add tracebacks to the faults that are reported here, each logger at its own level
    try:
        try:
            asyncio.run(_greet(address))
            with warnings.catch_warnings(action="ignore", category=distributed.versions.VersionMismatchWarning):
                client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except OSError:
            raise InputError(f"no Dask scheduler answers at {address}; check the address, and that it runs") from None
        except (ValueError, TypeError, RuntimeError, ImportError) as error:
            raise InputError(f"cannot use the scheduler {address} ({error}); it is written tcp://HOST:PORT") from None
        try:
            yield client
        except (OSError, CancelledError, distributed.client.ClosedClientError) as error:
            if getattr(error, "reason", None) == "scheduler-restart":
                raise InputError(f"somebody restarted the cluster at {address}; {_GO_ON}") from None
            raise InputError(f"the scheduler at {address} was lost; once it is back, {_GO_ON}") from None
        finally:
            client.close()
    finally:
        logging.disable(logging.NOTSET)


async def _greet(address: str) -> None:
    """Dask's timeout leaves out its handshake, so a client would wait forever on a port that only listens."""
    from distributed import Security, rpc

    async with rpc(address, connection_args=Security().get_connection_args("client")) as other:
        try:
            identity = await asyncio.wait_for(other.identity(), _CONNECT_SECONDS)
        except MemoryError:  # another protocol's greeting, read as a length
            raise ConnectionError from None
    if identity["type"] != "Scheduler":
        raise ConnectionError


def _while_there_are_workers(finished: Any, client: Any, tell: Callable[[str], None]) -> Iterator[tuple[Any, Any]]:
    """Dask itself would wait for a worker forever."""
    census_due, deadline = 0.0, None
    while not finished.is_empty():
        if finished.has_ready():
            yield next(finished)
            continue
        if (now := time.monotonic()) >= census_due:
            census_due = now + _CENSUS_SECONDS
            if client.status != "running":
                raise ConnectionError
            if client.nthreads():
                deadline = None
            elif deadline is None:
                deadline = now + _NO_WORKERS_SECONDS
                tell(f"the cluster has no workers; waiting up to {_NO_WORKERS_SECONDS:g} s for one")
            elif now >= deadline:
                start = f"dask worker {client.scheduler.address}"
                raise InputError(f"the cluster has no workers; start one with `{start}`, and {_GO_ON}")
        time.sleep(_POLL_SECONDS)


def _outcome(task: Task, answer: Any) -> Outcome:
    from distributed import KilledWorker

    if isinstance(answer, bytes):
        outcome: Outcome = pickle.loads(answer)
        return outcome
    if isinstance(answer, CancelledError):
        raise answer
    if isinstance(answer, tuple):  # the type, value and traceback of an exception
        if isinstance(error := answer[1], KilledWorker):
            return Outcome(task.name, error=f"{error.allowed_failures + 1} of the cluster's workers died at it")
        return Outcome(task.name, error=f"its Dask worker raised {type(error).__name__}: {error}")
    raise _unfit(answer, "a worker that has joined")


def _unfit(answer: object, who: str) -> InputError:
    if isinstance(answer, str):
        return InputError(f"{who} {answer}")
    return InputError(f"{who} cannot run the job ({answer!r}); it needs the same Python and Dask as this command")
