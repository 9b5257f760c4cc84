"""Personal accounts and their passwords."""

import re
import secrets
import unicodedata
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from wbs._base.errors import InputError
from wbs.center._store._tables import SignIn, User

ROLES = ("admin", "clinician")
SHORTEST_PASSWORD, LONGEST_PASSWORD = 12, 256
HASHER = PasswordHasher()  # Argon2id, with RFC 9106's settings for little memory

_NAME = re.compile(r"\w[\w.@+-]{0,63}")


def plain_name(name: str) -> str:
    """The one spelling of an account's name, so that no two accounts look alike by case or encoding."""
    return unicodedata.normalize("NFKC", name).strip().lower()


def find_user(db: Session, name: str) -> User | None:
    """The account, even if disabled."""
    name = plain_name(name)
    return db.scalar(select(User).where(User.name == name)) if _NAME.fullmatch(name) else None


def check_new_user(db: Session, name: str, role: str) -> None:
    """Raises `InputError` if there cannot be such an account."""
    if not _NAME.fullmatch(name := plain_name(name)):
        raise InputError("a user's name has 1 to 64 letters, digits or . @ + - _, and starts with a letter or digit")
    if role not in ROLES:
        raise InputError(f"unknown role {role!r}; there are {' and '.join(ROLES)}")
    if find_user(db, name):
        raise InputError(f"the user {name} exists already")


def add_user(db: Session, name: str, password: str, role: str = "clinician") -> User:
    """Make an account. The caller commits."""
    check_new_user(db, name, role)
    db.add(user := User(name=plain_name(name), role=role, password_hash=_hashed(password)))
    db.flush()
    return user


def set_password(db: Session, user: User, password: str) -> None:
    """Also signs the user out everywhere. The caller commits."""
    user.password_hash = _hashed(password)
    db.execute(delete(SignIn).where(SignIn.user_id == user.id))


def set_disabled(db: Session, user: User, disabled: bool) -> None:
    """An account is never deleted, so that its name in the audit log keeps meaning one person."""
    user.disabled = disabled
    if disabled:
        db.execute(delete(SignIn).where(SignIn.user_id == user.id))


def password_matches(password_hash: str | None, password: str) -> bool:
    """Takes as long without a hash, so that the time does not tell which accounts exist."""
    try:
        return HASHER.verify(password_hash or _decoy(), _encoded(password))
    except (VerificationError, InvalidHashError):
        return False


def _hashed(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise InputError(f"a password has {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters")
    return HASHER.hash(_encoded(password))


def _encoded(password: str) -> bytes:
    # Keyboards differ in how they compose an accent.
    return unicodedata.normalize("NFKC", password).encode(errors="surrogatepass")


@cache
def _decoy() -> str:
    return HASHER.hash(secrets.token_bytes())
