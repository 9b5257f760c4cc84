"""A worker process. It takes pickled tasks on standard input, and answers on standard output.

Its argument is its temporary folder.
"""

import os
import pickle
import shutil
import signal
import sys
import threading
from queue import SimpleQueue
from typing import Any


def serve() -> None:
    """Run tasks until standard input closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the command decides what Ctrl-C ends
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints is no answer
    tasks: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=(tasks,), daemon=True).start()
    try:
        while True:
            pickle.dump(tasks.get().run(), answers)
            answers.flush()
    finally:
        _leave(1)


def _listen(tasks: SimpleQueue[Any]) -> None:
    """The pipe closes however the command ends, kill -9 included, and the work stops with it."""
    try:
        while True:
            tasks.put(pickle.load(sys.stdin.buffer))
    except EOFError:
        _leave()
    except BaseException as error:
        sys.excepthook(type(error), error, error.__traceback__)
        _leave(1)


def _leave(status: int = 0) -> None:
    shutil.rmtree(sys.argv[1], ignore_errors=True)
    os._exit(status)  # a normal exit would wait for the other thread
