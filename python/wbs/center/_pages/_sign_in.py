"""Signing in and out, changing a password, and reading the audit log."""

import re
from datetime import UTC, datetime
from typing import Annotated, Any

from fastapi import APIRouter, Form, HTTPException, Query, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse, RedirectResponse
from pydantic import BaseModel
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from wbs._base.errors import InputError
from wbs.center._access._accounts import SHORTEST_PASSWORD, find_user, password_matches, set_password
from wbs.center._access._identity import COOKIE, SESSION_SECONDS, Admin, Staff, audit, start_session
from wbs.center._access._throttle import count_attempt, forgive
from wbs.center._pages._common import templates
from wbs.center._store._database import Db
from wbs.center._store._tables import AuditEntry, SignIn, User

_AUDIT_PAGE = 100  # entries
_LOCAL_PATH = re.compile(r"/(?![/\\])[!-~]*")

router = APIRouter(tags=["access"])
_Text = Annotated[str, Form()]
_Back = Annotated[str, Query(alias="next", include_in_schema=False)]


class Token(BaseModel):
    """Send it as `Authorization: Bearer TOKEN`."""

    token: str
    expires: datetime


def _page(request: Request, template: str, status: int = 200, **values: Any) -> HTMLResponse:
    signed_in = {key: getattr(request.state, key, None) for key in ("user", "csrf_token")}
    return HTMLResponse(templates.get_template(template).render(signed_in | values), status)


@router.get("/login", include_in_schema=False)
def login_page(request: Request) -> Response:
    """The form."""
    return _page(request, "login.html")


@router.post("/login", response_model=Token)
def login(request: Request, db: Db, name: _Text = "", password: _Text = "", back: _Back = "/") -> Response:
    """Sign in. With `Accept: application/json` the answer is a token; otherwise a cookie and a redirect."""
    as_json = "application/json" in request.headers.get("accept", "")
    try:
        _refuse_other_sites(request)
        user = _authenticate(request, db, name, password)
    except HTTPException as error:
        if as_json:
            raise
        page = _page(request, "login.html", error.status_code, error=error.detail, name=name)
        page.headers.update(error.headers or {})
        return page
    token, session = start_session(db, user)
    audit(db, user, "sign in", detail=_address(request))
    db.commit()
    if as_json:
        expires = datetime.fromtimestamp(session.expires / 1000, UTC)
        return JSONResponse(Token(token=token, expires=expires).model_dump(mode="json"))
    return _with_cookie(request, back if _LOCAL_PATH.fullmatch(back) else "/", token)


@router.post("/logout", status_code=204)
def logout(request: Request, db: Db, user: Staff) -> Response:
    """End this session."""
    db.execute(delete(SignIn).where(SignIn.id == request.state.session_id))
    audit(db, user, "sign out")
    db.commit()
    if COOKIE not in request.cookies:
        return Response(status_code=204)
    response = RedirectResponse("/login", 303)
    response.delete_cookie(COOKIE)
    return response


@router.get("/password", include_in_schema=False)
def password_page(request: Request, _user: Staff) -> Response:
    """The form."""
    return _page(request, "password.html", shortest=SHORTEST_PASSWORD, changed="changed" in request.query_params)


@router.post("/password", include_in_schema=False)
def change_password(
    request: Request, db: Db, user: Staff, password: _Text = "", new: _Text = "", again: _Text = ""
) -> Response:
    """All of the user's sessions end, and this browser gets a new one."""
    try:
        if new != again:
            raise InputError("the two new passwords differ")
        _authenticate(request, db, user.name, password, wrong="The present password is wrong.")
        db.commit()
        set_password(db, user, new)
    except InputError as error:
        return _page(request, "password.html", 422, shortest=SHORTEST_PASSWORD, error=f"{error}.".capitalize())
    except HTTPException as error:
        return _page(request, "password.html", error.status_code, shortest=SHORTEST_PASSWORD, error=error.detail)
    token, _ = start_session(db, user)
    audit(db, user, "change password")
    db.commit()
    return _with_cookie(request, "/password?changed", token)


@router.get("/audit", include_in_schema=False)
def audit_page(
    request: Request,
    db: Db,
    admin: Admin,
    name: Annotated[str, Query(alias="user", pattern=r"^[^\x00]*$")] = "",
    patient: Annotated[str, Query(pattern=r"^[0-9]{0,18}$")] = "",
    before: Annotated[int, Query(ge=0, lt=2**63)] = 2**63 - 1,
) -> Response:
    """The newest entries first."""
    query = select(AuditEntry).where(AuditEntry.id < before).order_by(AuditEntry.id.desc()).limit(_AUDIT_PAGE + 1)
    if name:
        query = query.where(AuditEntry.user == name.strip().lower())
    if patient:
        query = query.where(AuditEntry.patient_id == int(patient))
    entries = db.scalars(query).all()
    older = request.url.include_query_params(before=entries[-2].id).query if len(entries) > _AUDIT_PAGE else None
    rows = [(datetime.fromtimestamp(entry.time / 1000, UTC), entry) for entry in entries[:_AUDIT_PAGE]]
    audit(db, admin, "read audit log")
    db.commit()
    return _page(request, "audit.html", rows=rows, older=older, name=name, patient=patient)


def _authenticate(
    request: Request, db: Session, name: str, password: str, wrong: str = "The name or the password is wrong."
) -> User:
    address = _address(request)
    attempts = count_attempt(db, name, address)
    user = find_user(db, name)
    if not password_matches(user.password_hash if user else None, password) or not user or user.disabled:
        audit(db, user or "(unknown)", "fail to sign in", detail=address)
        db.commit()
        raise HTTPException(401, wrong)
    forgive(db, name, address, attempts)
    return user


def _refuse_other_sites(request: Request) -> None:
    """There is no session yet to tie a CSRF token to, but a browser says where a form came from."""
    if site := request.headers.get("sec-fetch-site"):
        own = site in ("same-origin", "none")
    else:
        origin = request.headers.get("origin")
        own = origin is None or origin.partition("://")[2] == request.headers.get("host")
    if not own:
        raise HTTPException(403, "That form came from another site. Sign in here.")


def _with_cookie(request: Request, path: str, token: str) -> Response:
    response = RedirectResponse(path, 303)
    secure = request.url.scheme == "https"
    response.set_cookie(COOKIE, token, max_age=SESSION_SECONDS, httponly=True, samesite="lax", secure=secure)
    return response


def _address(request: Request) -> str:
    return request.client.host if request.client else "unknown"
