"""The devices and their tokens."""

from typing import Any, Literal

from fastapi import APIRouter, Request, Response
from sqlalchemy import select
from sqlalchemy.orm import Session

from wbs._base.errors import InputError
from wbs.center import _care
from wbs.center._access._identity import Admin, Staff, audit
from wbs.center._lookup import Id, find
from wbs.center._pages._common import PAGE_SIZE, Fields, PageNumber, done, render, whole_number
from wbs.center._store._database import Db
from wbs.center._store._tables import Device, Patient, User

router = APIRouter()


@router.get("/devices")
def devices(request: Request, db: Db, user: Staff, page: PageNumber = 1, number: str = "") -> Response:
    """All, or the one with this `number`."""
    try:
        only = whole_number("A device's number", number) if number else None
    except InputError as error:
        return render(request, "devices.html", error, **_listed(db, user))
    return render(request, "devices.html", **_listed(db, user, page, only))


@router.post("/devices")
def add(request: Request, db: Db, user: Admin, typed: Fields) -> Response:
    """The answer shows the token, this once."""
    try:
        number = whole_number("A device's number", typed.get("number", ""))
        seconds = whole_number("The time between reports", typed.get("report_seconds", "120"))
        device, token = _care.add_device(db, user.name, number, seconds)
    except InputError as error:
        return render(request, "devices.html", error, typed=typed, **_listed(db, user))
    db.commit()
    return render(request, "token.html", device=device, token=token)


@router.post("/devices/{number}/{action}")
def change_token(request: Request, db: Db, user: Admin, number: Id, action: Literal["token", "revoke"]) -> Response:
    """Replace or revoke a device's token."""
    device = find(db, Device, number)
    if action == "revoke":
        _care.revoke_token(db, user.name, device)
        return done(db, f"/devices?number={number}")
    token = _care.issue_token(db, user.name, device)
    db.commit()
    return render(request, "token.html", device=device, token=token)


def _listed(db: Session, user: User, page: int = 1, only: int | None = None) -> dict[str, Any]:
    query = select(Device, Patient.name).outerjoin(Patient).order_by(Device.id)
    if only is not None:
        query = query.where(Device.id == only)
    rows = db.execute(query.offset((page - 1) * PAGE_SIZE).limit(PAGE_SIZE + 1)).all()
    audit(db, user, "list devices")
    db.commit()
    return {"rows": rows, "page": page, "only": only}
