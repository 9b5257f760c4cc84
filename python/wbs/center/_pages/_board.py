"""The triage board. Its script asks for the rows twice a second, so no server process holds any state."""

from typing import Any, Literal

from fastapi import APIRouter, Request, Response
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from wbs._base.errors import InputError
from wbs.center import _care
from wbs.center._access._identity import Staff, audit
from wbs.center._lookup import Id, find
from wbs.center._pages._common import PAGE_SIZE, Fields, PageNumber, done, render
from wbs.center._store._database import Db
from wbs.center._store._tables import Alarm, Patient

router = APIRouter()


@router.get("/")
def board(request: Request, db: Db, user: Staff, page: PageNumber = 1) -> Response:
    """The whole page. Its opening is audited, and its updates are not."""
    audit(db, user, "open board")
    db.commit()
    return render(request, "board.html", **_open_alarms(db, page))


@router.get("/board/rows")
def rows(request: Request, db: Db, _user: Staff, page: PageNumber = 1) -> Response:
    """The part that changes."""
    return render(request, "board_rows.html", **_open_alarms(db, page))


@router.post("/alarms/{number}/{action}")
def answer(
    request: Request, db: Db, user: Staff, number: Id, action: Literal["acknowledge", "resolve"], typed: Fields
) -> Response:
    """Acknowledge or resolve an alarm."""
    act = _care.acknowledge if action == "acknowledge" else _care.resolve
    try:
        act(db, user.name, find(db, Alarm, number), typed.get("note", ""))
    except InputError as error:
        return render(request, "board.html", error, **_open_alarms(db, 1))
    return done(db, "/")


def _open_alarms(db: Session, page: int) -> dict[str, Any]:
    """The counts are of all pages, so that an alarm sounds wherever it stands."""
    is_open = Alarm.resolved.is_(None)
    counts = db.execute(
        select(Alarm.priority, func.count(), func.count(Alarm.acknowledged)).where(is_open).group_by(Alarm.priority)
    ).all()
    total = sum(count for _, count, _ in counts)
    page = max(1, min(page, -(-total // PAGE_SIZE)))
    order = (Alarm.priority.desc(), Alarm.acknowledged.is_not(None), Alarm.id.desc())
    chosen = select(Alarm.id).where(is_open).order_by(*order).offset((page - 1) * PAGE_SIZE).limit(PAGE_SIZE)
    return {
        "alarms": db.execute(
            select(Alarm, Patient.name).outerjoin(Patient).where(Alarm.id.in_(chosen)).order_by(*order)
        ),
        "counts": {priority: count for priority, count, _ in counts},
        "unanswered": sum(count - answered for _, count, answered in counts),
        "sounding": max((priority for priority, count, answered in counts if count > answered), default=0),
        "page": page,
        "more": total > page * PAGE_SIZE,
    }
