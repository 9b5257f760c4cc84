"""Running the watch and the escalation beside the requests."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread

from sqlalchemy import Engine
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session

from wbs.center._config import Config
from wbs.center._store._database import cause_of, now_ms
from wbs.center._watch._checks import watch
from wbs.center._watch._webhook import Webhook, escalate_next

_PAUSE_SECONDS = 1
_log = logging.getLogger("wbs.center")

_Job = Callable[[Session, int], bool | None]  # True if more is waiting


@contextmanager
def watching(engine: Engine, config: Config) -> Iterator[None]:
    """Each job has a thread, so that a slow webhook does not hold up the watch."""
    jobs: list[_Job] = [watch]
    if config.webhook is not None:
        webhook = Webhook(config.webhook)
        jobs.append(lambda db, now: escalate_next(db, now, webhook, config.escalate_seconds))
    stop = Event()
    threads = [Thread(target=_repeat, args=(job, engine, stop), daemon=True) for job in jobs]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stop.set()
        for thread in threads:
            thread.join(timeout=10)


def _repeat(job: _Job, engine: Engine, stop: Event) -> None:
    more = None
    while not stop.wait(0 if more else _PAUSE_SECONDS):
        more = None
        try:
            with Session(engine) as db:
                more = job(db, now_ms())
        except OperationalError as error:
            _log.warning("The watch cannot reach the database: %s", cause_of(error))
        except Exception:
            _log.exception("A turn of the watch failed")
