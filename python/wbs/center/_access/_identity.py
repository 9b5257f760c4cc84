"""Who is asking, whether they may, and the record of what they did.

A route for the staff takes a parameter of type `Staff` or `Admin`. A browser's changing request must then carry
`request.state.csrf_token`, in the form field `csrf_token` or the header `X-CSRF-Token`.
"""

import hashlib
import secrets
from typing import Annotated
from urllib.parse import urlencode

from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from wbs.center._store._database import Db, now_ms
from wbs.center._store._tables import AuditEntry, SignIn, User

COOKIE = "wbs_session"
SESSION_SECONDS = 12 * 3600  # a shift; no idle limit, because the board is watched without being touched
_READING = ("GET", "HEAD")
_BEARER = HTTPBearer(auto_error=False, scheme_name="staff", description="The token from POST /login.")


def digest(text: str) -> str:
    """What the database holds in place of a random token."""
    return hashlib.sha256(text.encode()).hexdigest()


def audit(db: Session, user: User | str, action: str, patient_id: int | None = None, detail: str = "") -> None:
    """Add to the audit log. The caller commits, so that a change and its entry stand or fall together."""
    name = user if isinstance(user, str) else user.name
    db.add(AuditEntry(time=now_ms(), user=name, action=action, patient_id=patient_id, detail=detail))


def start_session(db: Session, user: User) -> tuple[str, SignIn]:
    """A new session and its token. The caller commits."""
    now, token = now_ms(), secrets.token_urlsafe(32)
    db.execute(delete(SignIn).where(SignIn.user_id == user.id, SignIn.expires <= now))
    session = SignIn(
        token_hash=digest(token),
        user_id=user.id,
        csrf_token=secrets.token_urlsafe(32),
        started=now,
        expires=now + 1000 * SESSION_SECONDS,
    )
    db.add(session)
    return token, session


def wants_page(request: Request) -> bool:
    """Whether a browser is navigating, rather than a program asking."""
    return "text/html" in request.headers.get("accept", "") and not request.url.path.startswith("/api/")


async def _offered_csrf_token(request: Request) -> str:
    if request.method in _READING:
        return ""
    return request.headers.get("x-csrf-token") or str((await request.form()).get("csrf_token", ""))


def _staff(
    request: Request,
    db: Db,
    bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)],
    csrf_token: Annotated[str, Depends(_offered_csrf_token)],
) -> User:
    token = bearer.credentials if bearer else request.cookies.get(COOKIE, "")
    found = db.execute(
        select(User, SignIn)
        .join(SignIn, SignIn.user_id == User.id)
        .where(SignIn.token_hash == digest(token), SignIn.expires > now_ms(), ~User.disabled)
    ).first()
    if not found:
        raise _not_signed_in(request)
    user: User = found.User
    session: SignIn = found.SignIn
    # Another site can make a browser send its cookie, but no Authorization header.
    needs_proof = not bearer and request.method not in _READING
    if needs_proof and not secrets.compare_digest(digest(csrf_token), digest(session.csrf_token)):
        raise HTTPException(403, "the CSRF token is missing or out of date; load the page again")
    request.state.user, request.state.csrf_token, request.state.session_id = user, session.csrf_token, session.id
    return user


def _not_signed_in(request: Request) -> HTTPException:
    if not wants_page(request):
        return HTTPException(401, "not signed in, or the session has expired", {"WWW-Authenticate": "Bearer"})
    here = request.url.path + (f"?{request.url.query}" if request.url.query else "")
    back = f"?{urlencode({'next': here})}" if request.method in _READING and here != "/" else ""
    return HTTPException(303, "sign in first", {"Location": f"/login{back}"})


Staff = Annotated[User, Depends(_staff)]


def _admin(user: Staff) -> User:
    if user.role != "admin":
        raise HTTPException(403, "only an admin may do this")
    return user


Admin = Annotated[User, Depends(_admin)]
