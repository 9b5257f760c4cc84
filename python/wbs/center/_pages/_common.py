"""What the pages share: templates and forms."""

from datetime import UTC, datetime, tzinfo
from math import isfinite
from pathlib import Path
from typing import Annotated, Any

from fastapi import Depends, Query, Request
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, FileSystemLoader
from sqlalchemy.orm import Session

from wbs._base.errors import InputError
from wbs.center._store._database import now_ms
from wbs.center._store._tables import PRIORITY_NAMES

PAGE_SIZE = 100
PageNumber = Annotated[int, Query(ge=1, le=1_000_000)]


async def _fields(request: Request) -> dict[str, str]:
    return {name: value for name, value in (await request.form()).items() if isinstance(value, str)}


Fields = Annotated[dict[str, str], Depends(_fields)]


def render(request: Request, template: str, error: InputError | None = None, **context: Any) -> HTMLResponse:
    """A page for whoever is signed in."""
    shared: dict[str, Any] = {key: getattr(request.state, key, None) for key in ("user", "csrf_token")}
    shared |= {"error": error, "typed": {}}
    return HTMLResponse(templates.get_template(template).render(shared | context), 422 if error else 200)


def compile_templates() -> None:
    """So that no page's first visitor waits for it."""
    for name in templates.list_templates():
        templates.get_template(name)


def done(db: Session, address: str) -> RedirectResponse:
    """Commit, and go where reloading repeats nothing."""
    db.commit()
    return RedirectResponse(address, 303)


def whole_number(what: str, text: str) -> int:
    """From a form's field."""
    if not (text := text.strip()).isdecimal() or len(text) > 18:
        raise InputError(f"{what} must be a whole number")
    return int(text)


def _ago(time: int) -> str:
    seconds = (now_ms() - time) // 1000
    for unit, length, least in (("days", 86400, 2), ("h", 3600, 2), ("min", 60, 1)):
        if seconds >= least * length:
            return f"{seconds // length} {unit} ago"
    return "just now"


def _clock(time: int, zone: tzinfo = UTC) -> str:
    try:
        return f"{datetime.fromtimestamp(time / 1000, zone):%Y-%m-%d %H:%M}"
    except (ValueError, OverflowError):  # a device's clock can be anything
        return "unknown time"


def _number(value: float | None, decimals: int = 0) -> str:
    return f"{value:.{decimals}f}" if value is not None and isfinite(value) else "\N{EN DASH}"


templates = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("_templates")),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
templates.filters |= {"ago": _ago, "clock": _clock, "number": _number}
templates.globals |= {"PAGE_SIZE": PAGE_SIZE, "PRIORITIES": PRIORITY_NAMES}
