"""A patient's readings, as trends and as a day of pressure."""

from dataclasses import dataclass
from datetime import datetime, tzinfo

import numpy as np

from wbs import bp, care
from wbs._signals.kinds import Kind
from wbs._signals.recording import Recording, Signal
from wbs.center._pages._plots import Trend, trend
from wbs.center._store._readings import DAY, MOST_READINGS, Readings

SLEEP = "23:00-07:00"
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


def vitals(week: Readings, limits: care.Limits, span: tuple[int, int], zone: tzinfo) -> tuple[list[Vital], bool]:
    """Each vital within `span`, and whether earlier readings had to be left out."""
    rows = week[week["time"] >= span[0]]
    found = []
    for name, parameter, label, unit, decimals in _VITALS:
        column = rows[name]
        measured = np.isfinite(column)
        if not measured.any():
            found.append(Vital(label, unit))
            continue
        values, times, aerobic, cuffless = (rows[each][measured] for each in (name, "time", "aerobic", "cuffless"))
        latest = care.zone(parameter, values[-1], limits=limits, aerobic=bool(aerobic[-1])) if parameter else ""
        plot = trend(times, values, aerobic == 1, limits.ranges(parameter) if parameter else {}, span, zone)
        estimate = unit == "mmHg" and bool(cuffless[-1])
        found.append(Vital(label, unit, f"{values[-1]:.{decimals}f}", int(times[-1]), latest, estimate, plot))
    return found, len(rows) == MOST_READINGS


def pressure_day(week: Readings, now: int, zone: tzinfo) -> bp.AmbulatorySummary | None:
    """Of the cuff's readings in the last 24 hours. The summary's limits do not hold for cuffless estimates."""
    recent = (week["time"] >= now - DAY) & (week["time"] <= now)
    rows = week[recent & np.isfinite(week["systolic"]) & (week["cuffless"] == 0)]
    times, systolic, diastolic = rows["time"], rows["systolic"], rows["diastolic"]
    if not len(times):
        return None
    seconds = (times - times[0]) / 1000
    pressures = ((Kind.SBP, systolic), (Kind.DBP, diastolic))
    signals = [Signal(kind.value, kind, values, "mmHg", times=seconds) for kind, values in pressures]
    return bp.ambulatory_summary(Recording(signals, datetime.fromtimestamp(times[0] / 1000, zone)), sleep=SLEEP)
