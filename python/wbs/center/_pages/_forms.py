"""The list of patients, and the forms for a patient's details and limits."""

from itertools import pairwise
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from sqlalchemy import func, select

from wbs._base.errors import InputError
from wbs._core.generated.care import PARAMETERS
from wbs.care._internal import BOUNDED_ZONES, SETS, edges_of
from wbs.center import _care
from wbs.center._access._identity import Staff, audit
from wbs.center._lookup import Id, find
from wbs.center._pages._common import PAGE_SIZE, Fields, PageNumber, done, render
from wbs.center._store._database import Db
from wbs.center._store._tables import Device, Patient

_DETAILS = ("name", "born", "time_zone", "contacts", "history", "medications")
_EDGES = range(len(BOUNDED_ZONES) + 1)

router = APIRouter()


@router.get("/patients")
def patients(
    request: Request, db: Db, user: Staff, name: Annotated[str, Query(max_length=200)] = "", page: PageNumber = 1
) -> Response:
    """Those whose name holds `name`."""
    query = select(Patient.id, Patient.name, Patient.born).order_by(Patient.name, Patient.id)
    if name := name.replace("\0", "").strip():
        # SQLite folds the case of ASCII only.
        query = query.where(
            Patient.name.icontains(name, autoescape=True) | Patient.name.contains(name, autoescape=True)
        )
    rows = db.execute(query.offset((page - 1) * PAGE_SIZE).limit(PAGE_SIZE + 1)).all()
    worn = select(Device.patient_id, func.max(Device.last_seen)).where(Device.patient_id.in_([row.id for row in rows]))
    seen = {patient: time for patient, time in db.execute(worn.group_by(Device.patient_id)).all()}  # noqa: C416
    audit(db, user, "list patients")
    db.commit()
    return render(request, "patients.html", rows=rows, seen=seen, name=name, page=page)


@router.get("/enroll")
def enrollment_form(request: Request, _user: Staff) -> Response:
    """An empty record."""
    return render(request, "details.html", typed={"time_zone": "UTC"})


@router.post("/enroll")
def enroll(request: Request, db: Db, user: Staff, typed: Fields) -> Response:
    """On to the new patient's page."""
    try:
        patient = _care.enroll(db, user.name, **{key: typed.get(key, "") for key in _DETAILS})
    except InputError as error:
        return render(request, "details.html", error, typed=typed)
    return done(db, f"/patients/{patient.id}")


@router.get("/patients/{number}/details")
def details_form(request: Request, db: Db, user: Staff, number: Id) -> Response:
    """The record as it stands."""
    patient = find(db, Patient, number)
    audit(db, user, "open details", number)
    db.commit()
    return render(request, "details.html", patient=patient, typed={key: getattr(patient, key) for key in _DETAILS})


@router.post("/patients/{number}/details")
def edit(request: Request, db: Db, user: Staff, number: Id, typed: Fields) -> Response:
    """Back to the patient's page."""
    patient = find(db, Patient, number)
    try:
        _care.edit(db, user.name, patient, **{key: typed[key] for key in _DETAILS if key in typed})
    except InputError as error:
        audit(db, user, "open details", number)
        db.commit()
        return render(request, "details.html", error, patient=patient, typed=typed)
    return done(db, f"/patients/{number}")


@router.get("/patients/{number}/limits")
def limits_form(request: Request, db: Db, user: Staff, number: Id) -> Response:
    """The eight edges of each parameter, in both sets."""
    patient = find(db, Patient, number)
    audit(db, user, "open limits", number)
    db.commit()
    return render(request, "limits.html", patient=patient, typed=_as_fields(patient.limits), defaults=_as_fields(None))


@router.post("/patients/{number}/limits")
def set_limits(request: Request, db: Db, user: Staff, number: Id, typed: Fields) -> Response:
    """Store the limits and queue them for the patient's devices."""
    patient = find(db, Patient, number)
    typed = _as_fields(patient.limits) | typed
    try:
        _care.set_limits(db, user.name, patient, None if "defaults" in typed else _as_stated(typed))
    except InputError as error:
        audit(db, user, "open limits", number)
        db.commit()
        return render(request, "limits.html", error, patient=patient, typed=typed, defaults=_as_fields(None))
    return done(db, f"/patients/{number}#commands")


def _as_fields(stated: dict[str, Any] | None) -> dict[str, str]:
    edges = edges_of(_care.limits_of(stated))
    return {
        f"{name}.{parameter}.{e}": f"{edges[s, p, e]:g}"
        for s, name in enumerate(SETS)
        for p, parameter in enumerate(PARAMETERS)
        for e in _EDGES
    }


def _as_stated(typed: dict[str, str]) -> dict[str, Any]:
    """The rows that differ from the defaults."""
    defaults = _as_fields(None)
    stated: dict[str, Any] = {}
    for name in SETS:
        for parameter in PARAMETERS:
            keys = [f"{name}.{parameter}.{e}" for e in _EDGES]
            try:
                edges = [float(typed[key]) for key in keys]
            except ValueError:
                raise InputError(f"Each limit of {name} {parameter} must be a number") from None
            if edges != sorted(edges):
                raise InputError(f"The limits of {name} {parameter} must not fall from left to right")
            if edges != [float(defaults[key]) for key in keys]:
                stated.setdefault(name, {})[parameter] = dict(
                    zip(BOUNDED_ZONES, map(list, pairwise(edges)), strict=True)
                )
    return stated
