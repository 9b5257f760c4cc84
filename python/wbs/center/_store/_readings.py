"""A week of one patient's readings, fetched once for all who look at it."""

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Integer, select, type_coerce
from sqlalchemy.orm import Session

from wbs.center._store._tables import Reading

DAY = 86_400_000
AHEAD = 60_000  # ms; a device's clock may be a little fast
MOST_READINGS = 20_160  # a week at one every 30 s; of a faster device, the newest
_FLAGS = ("aerobic", "moving", "cuffless")
_COLUMNS = ("time", "heart_rate", "spo2", "systolic", "diastolic", "qrs", "activity", *_FLAGS)

Readings = NDArray[np.void]


def last_week(db: Session, patient_id: int, now: int) -> Readings:
    """Oldest first, by one indexed query. Every column is a float: a missing value is NaN, and a flag is 0 or 1."""
    # Neither the ORM nor a column's type converts a cell, which would take most of a patient page's time.
    query = (
        select(*(type_coerce(Reading.__table__.c[name], Integer) for name in _COLUMNS))
        .where(Reading.patient_id == patient_id, Reading.time.between(now - 7 * DAY, now + AHEAD))
        .order_by(Reading.time.desc())
        .limit(MOST_READINGS)
    )
    rows = db.connection().execute(query).all()
    return np.array([tuple(row) for row in reversed(rows)], [(name, float) for name in _COLUMNS])
