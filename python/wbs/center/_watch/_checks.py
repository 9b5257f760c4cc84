"""The center's own watch, which puts on the board what no device would report. Each function commits."""

from typing import NamedTuple

from sqlalchemy import ColumnElement, func, or_, select, update
from sqlalchemy.orm import Session

from wbs.center._care import limits_of
from wbs.center._store._database import insert_new
from wbs.center._store._readings import DAY, last_week
from wbs.center._store._tables import Alarm, Assignment, Device, Duty, Patient, Reading
from wbs.center._watch._vitals import FEWEST_VALUES, review_vitals

MINUTE, HOUR = 60_000, 3_600_000
TURN = 10_000  # ms between two turns of a duty
_ROUND = 6 * HOUR  # a review reads a week of rows, and what it finds takes days to change
SLICES = _ROUND // TURN  # a turn reviews one slice of the patients
SHORTEST_SILENCE = 10 * MINUTE
_MISSED_REPORTS = 3
_OUTAGE = 2 * MINUTE
_LOW, _MEDIUM = 1, 2


class _Finding(NamedTuple):
    kind: str
    patient_id: int
    subject: int | str  # a device, or a vital
    reason: str
    time: int
    raises: bool = True  # otherwise it is only enough to keep a line from clearing

    @property
    def cause(self) -> str:
        return f"watch:{self.kind}:{self.patient_id}:{self.subject}"


def watch(db: Session, now: int) -> None:
    """Do what is due. Any number of processes may call it, and one of them gets each turn."""
    if (due := _due(db, "silence", now)) <= now:
        # Nobody could be heard while the center was down, so the gateways get time to come back.
        was_down = now - due > _OUTAGE
        if _claim(db, "silence", due, now + (SHORTEST_SILENCE if was_down else TURN)) and not was_down:
            find_silent(db, now)
    if (due := _due(db, "review", now)) <= now:
        turn = due if now - due < _ROUND else now  # turns that were missed are made up for
        if _claim(db, "review", due, turn + TURN):
            review_patients(db, now, turn // TURN % SLICES)


def _due(db: Session, name: str, now: int) -> int:
    due = db.scalar(select(Duty.due).where(Duty.name == name))
    if due is None:
        due = now + MINUTE  # a new center has nothing to watch yet
        db.execute(insert_new(db, Duty).values(name=name, due=due))
        db.commit()
    return due


def _claim(db: Session, name: str, due: int, next_due: int) -> bool:
    moved = db.scalar(update(Duty).where(Duty.name == name, Duty.due == due).values(due=next_due).returning(Duty.name))
    db.commit()
    return moved is not None


def find_silent(db: Session, now: int) -> None:
    """A line for each worn device that has not been heard for ten minutes, and for three of its reports."""
    overdue = or_(Device.last_seen.is_(None), Device.last_seen < now - SHORTEST_SILENCE)
    worn = (Assignment.device_id == Device.id) & Assignment.end.is_(None)
    query = select(Device.id, Assignment.patient_id, Device.last_seen, Device.report_seconds, Assignment.start)
    findings = []
    for device, patient, last_seen, report_seconds, start in db.execute(query.join(Assignment, worn).where(overdue)):
        since, allowed = max(last_seen or 0, start), _allowed_silence(report_seconds)
        if now - since > allowed:
            reason = f"Nothing heard from device {device} for over {allowed // MINUTE} min"
            findings.append(_Finding("device_silent", patient, device, reason, since))
    _settle(db, now, findings, Alarm.kind == "device_silent", _MEDIUM, HOUR)


def _allowed_silence(report_seconds: int) -> int:
    return max(SHORTEST_SILENCE, 1000 * _MISSED_REPORTS * report_seconds)


def review_patients(db: Session, now: int, part: int) -> None:
    """Lines for rare reports, and for vitals that are often out of range or drift, in one of the `SLICES`."""
    patients = select(Patient.id).where(Patient.id % SLICES == part)
    wearing = select(Device.id).where(Device.patient_id == Patient.id).exists()
    findings = []
    for patient, limits in db.execute(patients.add_columns(Patient.limits).where(wearing)).all():
        findings += _rare_reports(db, now, patient)
        for vital in review_vitals(last_week(db, patient, now), limits_of(limits), now):
            if vital.count >= FEWEST_VALUES and vital.share >= 1 / 6:
                often = vital.share >= 1 / 3
                findings.append(_Finding("often_out_of_range", patient, vital.column, vital.out_of_range, now, often))
            if vital.drift:
                findings.append(_Finding("drifting", patient, vital.column, vital.drift, now))
    kinds = Alarm.kind.in_(("reporting_rarely", "often_out_of_range", "drifting"))
    _settle(db, now, findings, kinds & (Alarm.patient_id % SLICES == part), _LOW, DAY)


def _rare_reports(db: Session, now: int, patient: int) -> list[_Finding]:
    """Over a day or more, since a wrist unit keeps up to 8 h of its results until its next upload."""
    query = select(Device.id, Device.last_seen, Device.report_seconds, Assignment.start).where(
        Assignment.patient_id == patient, Assignment.end.is_(None), Assignment.device_id == Device.id
    )
    findings = []
    for device, last_seen, report_seconds, start in db.execute(query).all():
        window = max(DAY, 4000 * report_seconds)
        if now - start < window:
            continue
        own = (Reading.patient_id == patient, Reading.device_id == device, Reading.time.between(now - window + 1, now))
        count, expected = db.scalars(select(func.count()).where(*own)).one(), window // (1000 * report_seconds)
        if count < 0.6 * expected:
            heard = now - (last_seen or 0) <= _allowed_silence(report_seconds)  # silence has its own line
            reason = f"Device {device} sent {count} of {expected} expected readings in {window // HOUR} h"
            findings.append(_Finding("reporting_rarely", patient, device, reason, now, heard and count < expected / 2))
    return findings


def _settle(
    db: Session, now: int, findings: list[_Finding], scope: ColumnElement[bool], priority: int, quiet: int
) -> None:
    """Bring the lines in `scope` up to date. A cause that is back within `quiet` ms continues its line."""
    query = select(Alarm.id, Alarm.key, Alarm.reason, Alarm.cleared, Alarm.resolved)
    recent = query.where(scope, or_(Alarm.cleared.is_(None), Alarm.cleared > now - quiet)).order_by(Alarm.id)
    lines = {line.key.rpartition(":")[0]: line for line in db.execute(recent)}
    new, changes = [], []
    for finding in findings:
        line = lines.pop(finding.cause, None)
        ongoing = line is not None and line.cleared is None
        if not ongoing and not finding.raises:
            continue
        # Whoever resolved a silence that had ended does not know of the next one.
        if line is None or (not ongoing and line.resolved is not None and priority > _LOW):
            new.append(_line(finding, priority, now))
        elif not ongoing or (line.resolved is None and line.reason != finding.reason):
            reason = finding.reason if line.resolved is None else line.reason
            changes.append({"id": line.id, "cleared": None, "reason": reason})
    changes += [{"id": line.id, "cleared": now} for line in lines.values() if line.cleared is None]
    if new:
        db.execute(insert_new(db, Alarm), new)
    if changes:
        db.execute(update(Alarm), changes)
    db.commit()


def _line(finding: _Finding, priority: int, now: int) -> dict[str, object]:
    return {
        "key": f"{finding.cause}:{finding.time}",
        "patient_id": finding.patient_id,
        "device_id": finding.subject if isinstance(finding.subject, int) else None,
        "kind": finding.kind,
        "priority": priority,
        "reason": finding.reason,
        "time": finding.time,
        "received": now,
    }
