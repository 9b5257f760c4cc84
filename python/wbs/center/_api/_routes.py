"""The JSON API for the staff's programs, and its routes for alarms, devices and the audit log."""

from typing import Annotated, Any

from fastapi import APIRouter, Query
from sqlalchemy import select

from wbs.center import _care
from wbs.center._access._identity import Admin, Staff, audit
from wbs.center._api import _fhir, _patients
from wbs.center._api import _models as models
from wbs.center._api._common import Page, Paging, PatientFilter, PlainErrors, Problem
from wbs.center._lookup import Id, find
from wbs.center._store._database import Db
from wbs.center._store._tables import Alarm, AuditEntry, Device, Patient

_json = APIRouter(route_class=PlainErrors, responses={"4XX": {"model": Problem, "description": "Refused"}})
_json.include_router(_patients.router)


@_json.get("/alarms", response_model=Page[models.Alarm], tags=["alarms"])
def list_alarms(
    db: Db,
    user: Staff,
    paging: Paging,
    patient: PatientFilter = None,
    resolved: Annotated[bool | None, Query(description="False for those on the board.")] = None,
) -> Any:
    """In the order of their arrival."""
    query = select(Alarm)
    if patient is not None:
        query = query.where(Alarm.patient_id == patient)
    if resolved is not None:
        query = query.where(Alarm.resolved.is_not(None) if resolved else Alarm.resolved.is_(None))
    audit(db, user, "list alarms", patient)
    db.commit()
    return paging.of(db, query, Alarm.id)


@_json.post("/alarms/{number}/acknowledge", response_model=models.Alarm, tags=["alarms"])
def acknowledge(db: Db, user: Staff, number: Id, answer: models.AlarmNote | None = None) -> Any:
    """Say that somebody is on it."""
    _care.acknowledge(db, user.name, alarm := find(db, Alarm, number), answer.note if answer else "")
    db.commit()
    return alarm


@_json.post("/alarms/{number}/resolve", response_model=models.Alarm, tags=["alarms"])
def resolve(db: Db, user: Staff, number: Id, answer: models.AlarmNote) -> Any:
    """Take it off the board."""
    _care.resolve(db, user.name, alarm := find(db, Alarm, number), answer.note)
    db.commit()
    return alarm


@_json.get("/devices", response_model=Page[models.Device], tags=["devices"])
def list_devices(db: Db, user: Staff, paging: Paging, patient: PatientFilter = None) -> Any:
    """By number."""
    audit(db, user, "list devices", patient)
    db.commit()
    query = select(Device) if patient is None else select(Device).where(Device.patient_id == patient)
    return paging.of(db, query, Device.id)


@_json.post("/devices", response_model=models.DeviceToken, status_code=201, tags=["devices"])
def add_device(db: Db, user: Admin, new: models.NewDevice) -> Any:
    """For admins."""
    _, token = _care.add_device(db, user.name, new.id, new.report_seconds)
    db.commit()
    return {"id": new.id, "token": token}


@_json.put("/devices/{number}/patient", response_model=models.Device, tags=["devices"])
def assign(db: Db, user: Staff, number: Id, wearer: models.Wearer) -> Any:
    """From now on. What it measured earlier stays with its earlier wearer."""
    patient = None if wearer.patient_id is None else find(db, Patient, wearer.patient_id)
    _care.assign(db, user.name, device := find(db, Device, number), patient)
    db.commit()
    return device


@_json.post("/devices/{number}/token", response_model=models.DeviceToken, tags=["devices"])
def issue_token(db: Db, user: Admin, number: Id) -> Any:
    """For admins. The earlier token stops working."""
    token = _care.issue_token(db, user.name, find(db, Device, number))
    db.commit()
    return {"id": number, "token": token}


@_json.delete("/devices/{number}/token", status_code=204, tags=["devices"])
def revoke_token(db: Db, user: Admin, number: Id) -> None:
    """For admins. Shuts the device out."""
    _care.revoke_token(db, user.name, find(db, Device, number))
    db.commit()


@_json.get("/audit", response_model=Page[models.AuditEntry], tags=["access"])
def list_audit_entries(db: Db, user: Admin, paging: Paging, patient: PatientFilter = None) -> Any:
    """For admins. The oldest first. Each page adds an entry, so a walk with a limit of 1 never ends."""
    query = select(AuditEntry) if patient is None else select(AuditEntry).where(AuditEntry.patient_id == patient)
    page = paging.of(db, query, AuditEntry.id)
    audit(db, user, "read audit log")
    db.commit()
    return page


router = APIRouter(prefix="/api/v1")
router.include_router(_json)
router.include_router(_fhir.router)
