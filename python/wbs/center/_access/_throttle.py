"""A limit on wrong passwords, kept in the database so that all server processes share it."""

import math

from fastapi import HTTPException
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from wbs.center._access._accounts import plain_name
from wbs.center._access._identity import digest
from wbs.center._store._database import now_ms
from wbs.center._store._tables import Attempt

WINDOW_MS = 15 * 60_000
# The tightest limit is for the pair, so that one stranger cannot lock a clinician out from everywhere.
PER_PAIR, PER_NAME, PER_ADDRESS = 5, 25, 50


def count_attempt(db: Session, name: str, address: str) -> list[int]:
    """Commit a try before its password is checked, so that tries made at once count too. Raises 429 past a limit."""
    now, own = now_ms(), _key(name)
    allowed = {f"{own} {address}": PER_PAIR, own: PER_NAME, address: PER_ADDRESS}
    db.commit()
    db.execute(delete(Attempt).where(Attempt.time <= now - WINDOW_MS))
    db.add_all(attempts := [Attempt(key=key, time=now) for key in allowed])
    db.flush()
    ids = [attempt.id for attempt in attempts]
    db.commit()
    free_at = 0
    for key, limit in allowed.items():
        others = select(Attempt.time).where(Attempt.key == key, Attempt.id.not_in(ids)).order_by(Attempt.time.desc())
        if (blocking := db.scalar(others.offset(limit - 1).limit(1))) is not None:
            free_at = max(free_at, blocking + WINDOW_MS)
    db.commit()
    if free_at:
        db.execute(delete(Attempt).where(Attempt.id.in_(ids)))  # or trying would prolong the wait
        db.commit()
        seconds = math.ceil((free_at - now) / 1000)
        message = f"Too many wrong passwords. Try again in {math.ceil(seconds / 60)} min."
        raise HTTPException(429, message, {"Retry-After": str(seconds)})
    return ids


def forgive(db: Session, name: str, address: str, attempts: list[int]) -> None:
    """The password was right."""
    db.execute(delete(Attempt).where(Attempt.id.in_(attempts) | (Attempt.key == f"{_key(name)} {address}")))


def unlock(db: Session, name: str) -> None:
    """Forget all tries at this account."""
    db.execute(delete(Attempt).where(Attempt.key.startswith(_key(name))))


def _key(name: str) -> str:
    return digest(plain_name(name))  # people do type their password into the wrong field
