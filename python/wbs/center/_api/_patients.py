"""The API's routes for a patient's record."""

from typing import Annotated, Any

from fastapi import APIRouter, Body, Query
from pydantic import AwareDatetime
from sqlalchemy import select
from sqlalchemy.orm import Session

from wbs._core.generated.care import PARAMETERS
from wbs.care._internal import SETS
from wbs.center import _care
from wbs.center._access._identity import Staff, audit
from wbs.center._api import _models as models
from wbs.center._api._common import Page, Paging, PlainErrors, as_ms
from wbs.center._lookup import Id, find
from wbs.center._store._database import Db
from wbs.center._store._tables import Command, Note, Patient, Reading, User

router = APIRouter(prefix="/patients", tags=["patients"], route_class=PlainErrors)


def open_record(db: Session, user: User, number: int, action: str) -> Patient:
    """Nothing is shown before its entry in the audit log is committed."""
    patient = find(db, Patient, number)
    audit(db, user, action, number)
    db.commit()
    return patient


@router.get("", response_model=Page[models.PatientName])
def list_patients(db: Db, user: Staff, paging: Paging) -> Any:
    """In the order of enrollment."""
    audit(db, user, "list patients")
    db.commit()
    return paging.of(db, select(Patient), Patient.id)


@router.post("", response_model=models.Patient, status_code=201)
def enroll(db: Db, user: Staff, details: models.Details) -> Any:
    """Add a patient."""
    patient = _care.enroll(db, user.name, **details.model_dump())
    db.commit()
    return patient


@router.get("/{number}", response_model=models.Patient)
def read_patient(db: Db, user: Staff, number: Id) -> Any:
    """With the last location, if a gateway sent one."""
    return open_record(db, user, number, "read patient")


@router.patch("/{number}", response_model=models.Patient)
def edit_patient(db: Db, user: Staff, number: Id, details: models.Details) -> Any:
    """Change the fields that are given."""
    _care.edit(db, user.name, patient := find(db, Patient, number), **details.model_dump(exclude_unset=True))
    db.commit()
    return patient


@router.get("/{number}/readings", response_model=Page[models.Reading])
def list_readings(
    db: Db,
    user: Staff,
    number: Id,
    paging: Paging,
    since: Annotated[AwareDatetime | None, Query(description="From this time on.")] = None,
    until: Annotated[AwareDatetime | None, Query(description="Before this time.")] = None,
) -> Any:
    """In the order in which they were measured."""
    open_record(db, user, number, "read readings")
    query = select(Reading).where(Reading.patient_id == number)
    if since:
        query = query.where(Reading.time >= as_ms(since))
    if until:
        query = query.where(Reading.time < as_ms(until))
    return paging.of(db, query, Reading.time, Reading.id)


@router.get("/{number}/notes", response_model=Page[models.Note])
def list_notes(db: Db, user: Staff, number: Id, paging: Paging) -> Any:
    """The oldest first."""
    open_record(db, user, number, "read notes")
    return paging.of(db, select(Note).where(Note.patient_id == number), Note.id)


@router.post("/{number}/notes", response_model=models.Note, status_code=201)
def add_note(db: Db, user: Staff, number: Id, new: models.NewNote) -> Any:
    """A note cannot be changed afterward."""
    note = _care.add_note(db, user.name, find(db, Patient, number), new.text)
    db.commit()
    return note


@router.get("/{number}/limits", response_model=models.Limits)
def read_limits(db: Db, user: Staff, number: Id) -> Any:
    """The ranges that were stated, and all ranges that follow from them and the defaults."""
    stated = open_record(db, user, number, "read limits").limits
    limits = _care.limits_of(stated)
    effective = {name: {each: limits.ranges(each, aerobic=name == "aerobic") for each in PARAMETERS} for name in SETS}
    return {"stated": stated or {}, "effective": effective}


@router.put("/{number}/limits", response_model=models.Queued)
def set_limits(
    db: Db,
    user: Staff,
    number: Id,
    stated: Annotated[dict[str, Any], Body(examples=[{"resting": {"pulse": {"normal": [55, 100]}}}])],
) -> Any:
    """Replace the stated ranges, and send them to the patient's devices. `{}` restores the defaults."""
    return _queued(db, _care.set_limits(db, user.name, find(db, Patient, number), stated))


@router.post("/{number}/measurements", response_model=models.Queued, status_code=202)
def request_measurement(db: Db, user: Staff, number: Id) -> Any:
    """Ask the patient's devices to measure now."""
    return _queued(db, _care.request_measurement(db, user.name, find(db, Patient, number)))


@router.post("/{number}/messages", response_model=models.Queued, status_code=202)
def send_message(db: Db, user: Staff, number: Id, new: models.NewMessage) -> Any:
    """Send the wearer a message or a medication reminder."""
    return _queued(db, _care.send_message(db, user.name, find(db, Patient, number), new.text, reminder=new.reminder))


@router.get("/{number}/commands", response_model=Page[models.Command])
def list_commands(db: Db, user: Staff, number: Id, paging: Paging) -> Any:
    """What was sent to the patient's devices, and whether it arrived."""
    open_record(db, user, number, "read commands")
    return paging.of(db, select(Command).where(Command.patient_id == number), Command.id)


def _queued(db: Session, commands: list[Command]) -> dict[str, list[Command]]:
    db.commit()
    return {"commands": commands}
