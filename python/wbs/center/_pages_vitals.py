"""A patient's readings, as trends and as a day of pressure."""

from dataclasses import dataclass
from datetime import datetime, tzinfo

import numpy as np
from sqlalchemy import select
from sqlalchemy.orm import Session

from wbs import bp, care
from wbs.center._pages_plots import Trend, trend
from wbs.center._tables import Reading
from wbs.io import Kind, Recording, Signal

MOST_READINGS = 6000  # a week at one every two minutes is 5040
SLEEP = "23:00-07:00"
_DAY = 86_400_000
# Column, parameter of the limits, label, unit and decimals.
_VITALS = (
    ("heart_rate", "pulse", "Heart rate", "bpm", 0),
    ("spo2", "spo2", "SpO2", "%", 0),
    ("systolic", "systolic", "Systolic", "mmHg", 0),
    ("diastolic", "diastolic", "Diastolic", "mmHg", 0),
    ("qrs", "qrs", "QRS width", "s", 3),
    ("activity", "", "Activity", "g", 2),
)


@dataclass(frozen=True)
class Vital:
    """The latest value, with its time and zone, and the plot. `plot` is None without a reading."""

    label: str
    unit: str
    value: str = ""
    time: int = 0
    zone: str = ""
    cuffless: bool = False
    plot: Trend | None = None


def vitals(
    db: Session, patient_id: int, limits: care.Limits, span: tuple[int, int], zone: tzinfo
) -> tuple[list[Vital], bool]:
    """Each vital within `span`, and whether earlier readings had to be left out."""
    query = (
        select(Reading.time, Reading.aerobic, Reading.cuffless, *(getattr(Reading, vital[0]) for vital in _VITALS))
        .where(Reading.patient_id == patient_id, Reading.time.between(*span))
        .order_by(Reading.time.desc())
        .limit(MOST_READINGS)
    )
    rows = np.array([tuple(row) for row in db.execute(query).all()], float).reshape(-1, 3 + len(_VITALS))[::-1]
    found = []
    for (_, parameter, label, unit, decimals), column in zip(_VITALS, rows.T[3:], strict=True):
        measured = np.isfinite(column)
        if not measured.any():
            found.append(Vital(label, unit))
            continue
        values, (times, aerobic, cuffless) = column[measured], rows[measured, :3].T
        name = care.zone(parameter, values[-1], limits=limits, aerobic=bool(aerobic[-1])) if parameter else ""
        plot = trend(times, values, aerobic == 1, limits.ranges(parameter) if parameter else {}, span, zone)
        estimate = unit == "mmHg" and bool(cuffless[-1])
        found.append(Vital(label, unit, f"{values[-1]:.{decimals}f}", int(times[-1]), name, estimate, plot))
    return found, len(rows) == MOST_READINGS


def pressure_day(db: Session, patient_id: int, now: int, zone: tzinfo) -> bp.AmbulatorySummary | None:
    """Of the cuff's readings in the last 24 hours. The summary's limits do not hold for cuffless estimates."""
    query = (
        select(Reading.time, Reading.systolic, Reading.diastolic)
        .where(Reading.patient_id == patient_id, Reading.time.between(now - _DAY, now))
        .where(Reading.systolic.is_not(None), ~Reading.cuffless)
        .order_by(Reading.time.desc())
        .limit(MOST_READINGS)
    )
    if not (rows := db.execute(query).all()):
        return None
    times, systolic, diastolic = np.array([tuple(row) for row in reversed(rows)], float).T
    seconds = (times - times[0]) / 1000
    pressures = ((Kind.SBP, systolic), (Kind.DBP, diastolic))
    signals = [Signal(kind.value, kind, values, "mmHg", times=seconds) for kind, values in pressures]
    return bp.ambulatory_summary(Recording(signals, datetime.fromtimestamp(times[0] / 1000, zone)), sleep=SLEEP)
