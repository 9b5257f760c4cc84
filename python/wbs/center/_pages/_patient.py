"""A patient's page, and what can be done from it."""

from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo

from fastapi import APIRouter, HTTPException, Query, Request, Response
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from wbs._base.errors import InputError
from wbs.center import _care
from wbs.center._access._identity import Staff, audit
from wbs.center._lookup import Id, find
from wbs.center._pages._common import Fields, PageNumber, done, render, whole_number
from wbs.center._pages._ecg import strip
from wbs.center._pages._vitals import SLEEP, pressure_day, vitals
from wbs.center._store._database import Db, now_ms
from wbs.center._store._readings import AHEAD, MOST_READINGS, last_week
from wbs.center._store._tables import Alarm, Command, Device, Note, Patient, StripPiece, User
from wbs.center._watch._vitals import review_vitals

_LIST_SIZE = 10  # on the patient's page
_LONG_LIST_SIZE = 50

_List = Literal["alarms", "commands", "notes", "strips"]

router = APIRouter(prefix="/patients/{number}")


@router.get("")
def patient_page(
    request: Request, db: Db, user: Staff, number: Id, hours: Annotated[int, Query(ge=1, le=168)] = 24
) -> Response:
    """The record, with trends over the last `hours`."""
    return render(request, "patient.html", **_record(db, user, find(db, Patient, number), hours))


@router.get("/all/{name}")
def long_list(request: Request, db: Db, user: Staff, number: Id, name: _List, page: PageNumber = 1) -> Response:
    """One of the record's lists, back to its beginning."""
    patient = find(db, Patient, number)
    rows, more = _newest(db, name, number, _LONG_LIST_SIZE, page)
    audit(db, user, f"open {name}", number)
    db.commit()
    zone = ZoneInfo(patient.time_zone)
    return render(request, "patient_list.html", patient=patient, zone=zone, name=name, rows=rows, more=more, page=page)


@router.get("/ecg/{time}")
def ecg_page(request: Request, db: Db, user: Staff, number: Id, time: Id) -> Response:
    """All leads of one strip."""
    patient = find(db, Patient, number)
    if not (leads := strip(db, number, time)):
        raise HTTPException(404, "there is no readable strip at that time")
    audit(db, user, "open ECG", number)
    db.commit()
    return render(request, "ecg.html", patient=patient, zone=ZoneInfo(patient.time_zone), time=time, leads=leads)


@router.get("/deliveries")
def deliveries(request: Request, db: Db, _user: Staff, number: Id) -> Response:
    """The states of the latest commands, and nothing of what they say, so this is not audited."""
    return render(request, "deliveries.html", commands=_newest(db, "commands", number, _LONG_LIST_SIZE)[0])


@router.post("")
def act(request: Request, db: Db, user: Staff, number: Id, typed: Fields) -> Response:
    """Do what the pressed button names in `action`."""
    patient = find(db, Patient, number)
    try:
        section = _act(db, user.name, patient, typed)
    except InputError as error:
        db.rollback()
        return render(request, "patient.html", error, typed=typed, **_record(db, user, patient, 24))
    return done(db, f"/patients/{number}#{section}")


def _act(db: Session, user: str, patient: Patient, typed: dict[str, str]) -> str:
    """Returns the part of the page that shows the outcome."""
    match action := typed.get("action"):
        case "note":
            _care.add_note(db, user, patient, typed.get("note", ""))
            return "notes"
        case "measure":
            _care.request_measurement(db, user, patient)
        case "message" | "reminder":
            _care.send_message(db, user, patient, typed.get("message", ""), reminder=action == "reminder")
        case "assign" | "take back":
            _move_device(db, user, patient, whole_number("A device's number", typed.get("device", "")), action)
            return "devices"
        case _:
            raise InputError("The form names no action")
    return "commands"


def _move_device(db: Session, user: str, patient: Patient, number: int, action: str) -> None:
    if not (device := db.get(Device, number, with_for_update=True)):
        raise InputError(f"There is no device {number}; an admin adds it under Devices")
    # A mistyped number must not end somebody else's monitoring.
    if device.patient_id not in (None, patient.id):
        raise InputError(f"Another patient wears device {number}; take it back on their page first")
    _care.assign(db, user, device, patient if action == "assign" else None)


def _record(db: Session, user: User, patient: Patient, hours: int) -> dict[str, Any]:
    audit(db, user, "open patient", patient.id)
    db.commit()
    now, zone, limits = now_ms(), ZoneInfo(patient.time_zone), _care.limits_of(patient.limits)
    lists = {name: _newest(db, name, patient.id, _LIST_SIZE) for name in ("alarms", "commands", "notes", "strips")}
    week = last_week(db, patient.id, now)
    trends, cut_short = vitals(week, limits, (now - hours * 3_600_000, now + AHEAD), zone)
    strips, _ = lists["strips"]
    is_open = (Alarm.patient_id == patient.id, Alarm.resolved.is_(None))
    return {
        "patient": patient,
        "zone": zone,
        "hours": hours,
        "now": now,
        "lists": lists,
        "open_alarms": db.scalars(select(Alarm).where(*is_open).order_by(Alarm.priority.desc()).limit(3)).all(),
        "devices": db.scalars(
            select(Device).where(Device.patient_id == patient.id).order_by(Device.id).limit(50)
        ).all(),
        "vitals": trends,
        "cut_to": MOST_READINGS if cut_short else None,
        "reviews": review_vitals(week, limits, now),
        "pressure": pressure_day(week, now, zone),
        "sleep": SLEEP,
        "preview": strip(db, patient.id, strips[0].time, preview=True) if strips else [],
    }


def _newest(db: Session, name: str, patient_id: int, size: int, page: int = 1) -> tuple[list[Any], bool]:
    """A page of a list, and whether there is another."""
    rows: list[Any]
    if name == "strips":
        strips = select(StripPiece.time, func.count(StripPiece.lead.distinct()).label("leads"))
        strips = strips.where(StripPiece.patient_id == patient_id).group_by(StripPiece.time)
        rows = list(db.execute(strips.order_by(StripPiece.time.desc()).offset((page - 1) * size).limit(size + 1)))
    else:
        table: Any = {"alarms": Alarm, "commands": Command, "notes": Note}[name]
        query = select(table).where(table.patient_id == patient_id).order_by(table.id.desc())
        rows = list(db.scalars(query.offset((page - 1) * size).limit(size + 1)))
    return rows[:size], len(rows) > size
