"""The FHIR routes: reading and searching."""

import re
from calendar import isleap, monthrange
from datetime import UTC, datetime
from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from fastapi.responses import JSONResponse
from sqlalchemy import ColumnElement, or_, select, tuple_

from wbs._base.errors import InputError
from wbs.center._access._identity import Staff
from wbs.center._api._common import LARGEST_PAGE, PAGE, PlainErrors, as_ms, cursor_numbers
from wbs.center._api._fhir_resources import SIGNS, observation, patient_resource
from wbs.center._api._patients import open_record
from wbs.center._lookup import Id
from wbs.center._store._database import Db
from wbs.center._store._readings import DAY
from wbs.center._store._tables import Patient, Reading
from wbs.io._internal.fhir import CATEGORIES, LOINC, Resource

_ISSUES = {
    401: "login",
    403: "forbidden",
    404: "not-found",
    405: "not-supported",
    406: "not-supported",
    503: "transient",
}
_SEARCH = {"patient": "reference", "code": "token", "category": "token", "date": "date"}
_DATE = re.compile(r"(eq|ge|gt|le|lt)?(\d{4}(-\d\d(-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?)?)?)")
_JSON = re.compile(r"(|json|application/(fhir[+ ])?json)(;.*)?")  # a plus that was not escaped is a space


class _FhirResponse(JSONResponse):
    media_type = "application/fhir+json"


def operation_outcome(status: int, cause: str) -> Response:
    """A refusal."""
    issue = {"severity": "error", "code": _ISSUES.get(status, "invalid"), "diagnostics": cause}
    return _FhirResponse({"resourceType": "OperationOutcome", "issue": [issue]}, 400 if status == 422 else status)


class _FhirErrors(PlainErrors):
    def refusal(self, status: int, cause: str) -> Response:
        return operation_outcome(status, cause)


def _only_json(request: Request) -> None:
    if not all(map(_JSON.fullmatch, request.query_params.getlist("_format"))):
        raise HTTPException(406, "the only _format is json")


router = APIRouter(
    prefix="/fhir",
    tags=["FHIR R4"],
    route_class=_FhirErrors,
    dependencies=[Depends(_only_json)],
    default_response_class=_FhirResponse,
    responses={"4XX": {"description": "An OperationOutcome"}},
)


@router.get("/metadata")
def capabilities(request: Request, _user: Staff) -> Resource:
    """The CapabilityStatement."""
    observations = {
        "type": "Observation",
        "interaction": [{"code": "read"}, {"code": "search-type"}],
        "searchParam": [{"name": name, "type": kind} for name, kind in _SEARCH.items()],
    }
    return {
        "resourceType": "CapabilityStatement",
        "status": "active",
        "date": datetime.now(UTC).date().isoformat(),
        "kind": "instance",
        "implementation": {"description": request.app.title},
        "fhirVersion": "4.0.1",
        "format": ["json"],
        "rest": [
            {"mode": "server", "resource": [observations, {"type": "Patient", "interaction": [{"code": "read"}]}]}
        ],
    }


@router.get("/Patient/{number}")
def read_subject(db: Db, user: Staff, number: Id) -> Resource:
    """A Patient with name and date of birth."""
    return patient_resource(open_record(db, user, number, "read patient"))


@router.get("/Observation/{name}")
def read_observation(db: Db, user: Staff, name: str) -> Resource:
    """An Observation, by the id that a search gave."""
    parts = re.fullmatch(r"([0-9]{1,18})-(\w+)", name)
    sign = next((sign for sign in SIGNS if parts and sign.profile == parts[2]), None)
    reading = db.get(Reading, int(parts[1])) if parts else None
    if not (sign and reading and reading.patient_id and (found := observation(reading, sign))):
        raise HTTPException(404, "there is no such Observation")
    open_record(db, user, reading.patient_id, "read readings")
    return found


@router.get("/Observation")
def search_observations(
    request: Request,
    db: Db,
    user: Staff,
    patient: Annotated[str, Query(pattern=r"^(Patient/)?[0-9]{1,18}$")],
    code: Annotated[tuple[str, ...], Query(description="LOINC codes, separated by commas.")] = (),
    category: Annotated[tuple[str, ...], Query()] = (),
    date: Annotated[tuple[str, ...], Query(max_length=8, description="As in ge2026-03-28T12:00:00Z.")] = (),
    count: Annotated[int, Query(alias="_count", ge=1)] = PAGE,
    after: Annotated[str, Query(alias="_after", description="Set by the link `next`.")] = "",
) -> Resource:
    """A Bundle of one patient's vital signs, the oldest first."""
    # FHIR lets a server pass over a filter, but a client seldom notices that it did.
    if unknown := {key for key, value in request.query_params.multi_items() if value} - {
        *_SEARCH,
        "_count",
        "_after",
        "_format",
    }:
        raise InputError(f"the parameter {min(unknown)[:80]!r} is not supported; there are {', '.join(_SEARCH)}")
    if len(request.query_params.getlist("patient")) > 1:
        raise InputError("the parameter 'patient' is given more than once")
    number, count = int(patient.removeprefix("Patient/")), min(count, LARGEST_PAGE)
    signs = {
        place: sign
        for place, sign in enumerate(SIGNS)
        if _matches(code, LOINC, sign.codes) and _matches(category, CATEGORIES, ("vital-signs",))
    }
    measured = or_(False, *(getattr(Reading, name).is_not(None) for sign in signs.values() for name in sign.columns))
    query = select(Reading).where(Reading.patient_id == number, measured, *map(_period, filter(None, date)))
    if last := cursor_numbers(after, 3) if after else ():
        query = query.where(Reading.time >= last[0], tuple_(Reading.time, Reading.id) >= last[:2])
    if db.get(Patient, number):  # in FHIR, a search for an unknown one is no mistake
        open_record(db, user, number, "read readings")
    # The first reading may have nothing left, and one more tells whether there is a next page.
    found = [
        (key, resource)
        for reading in db.scalars(query.order_by(Reading.time, Reading.id).limit(count + 2))
        for place, sign in signs.items()
        if (key := (reading.time, reading.id, place)) > last and (resource := observation(reading, sign))
    ]
    links = {"self": request.url}
    if len(found) > count:
        links["next"] = request.url.include_query_params(_after="_".join(map(str, found[count - 1][0])))
    base = request.url.replace(query="")
    entries = [
        {"fullUrl": f"{base}/{resource['id']}", "resource": resource, "search": {"mode": "match"}}
        for _, resource in found[:count]
    ]
    return {
        "resourceType": "Bundle",
        "type": "searchset",
        "link": [{"relation": relation, "url": str(url)} for relation, url in links.items()],
        **({"entry": entries} if entries else {}),  # FHIR forbids an empty list
    }


def _matches(asked: tuple[str, ...], system: str, codes: tuple[str, ...]) -> bool:
    """Commas mean any of them, and a repeated parameter means all."""
    own = {*codes, f"{system}|", *(f"{system}|{code}" for code in codes)}
    return all(own.intersection(tokens.split(",")) for tokens in asked if tokens)


def _period(text: str) -> ColumnElement[bool]:
    """A date stands for the whole of its last unit, in UTC unless it has an offset."""
    parts = _DATE.fullmatch(text.replace(" ", "+"))  # a plus that was not escaped
    try:
        moment = datetime.fromisoformat(parts[2] + "-01" * parts.group(3, 4).count(None) if parts else "")
    except ValueError:
        raise InputError("a date is written as ge2026-03-28 or lt2026-03-28T12:00:00Z") from None
    assert parts
    prefix, _, month, day, minutes, seconds, fraction = parts.groups()
    days = 1 if day else monthrange(moment.year, moment.month)[1] if month else 365 + isleap(moment.year)
    length = 10 ** max(4 - len(fraction), 0) if fraction else 1000 if seconds else 60_000 if minutes else days * DAY
    start = as_ms(moment if moment.tzinfo else moment.replace(tzinfo=UTC))
    time, end = Reading.time, start + length
    bounds = {"ge": time >= start, "gt": time >= end, "le": time < end, "lt": time < start}
    return bounds.get(prefix, (time >= start) & (time < end))
