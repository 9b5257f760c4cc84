"""A worker process. It takes pickled tasks on standard input, and answers on standard output."""

import os
import pickle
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
        os._exit(1)  # a normal exit would wait for standard input, which the other thread holds


def _listen(tasks: SimpleQueue[Any]) -> None:
    """The pipe closes however the command ends, kill -9 included, and the work stops with it."""
    try:
        while True:
            tasks.put(pickle.load(sys.stdin.buffer))
    except EOFError:
        os._exit(0)
    except BaseException as error:
        sys.excepthook(type(error), error, error.__traceback__)
        os._exit(1)
