"""Managing accounts from the center's own computer, with no sign-in. Each change is audited."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from sqlalchemy import select
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from wbs._base.errors import InputError
from wbs.center._access._accounts import add_user, check_new_user, find_user, set_disabled, set_password
from wbs.center._access._identity import audit
from wbs.center._access._throttle import unlock
from wbs.center._config import Config
from wbs.center._store._database import SQLITE_FILE, cause_of, open_database
from wbs.center._store._tables import User

__all__ = ["add_account", "all_accounts", "reset_password", "switch_account"]

_ACTOR = "(command line)"  # in the audit log; no account can have this name


def add_account(config: Config, name: str, role: str, ask_password: Callable[[], str]) -> User:
    """The password is asked for only once the name and the role are accepted."""
    with _opened(config, create=True) as db:
        check_new_user(db, name, role)
        account = add_user(db, name, ask_password(), role)
        audit(db, _ACTOR, "add user", detail=f"{account.name}, {role}")
    return account


def reset_password(config: Config, name: str, ask_password: Callable[[], str]) -> User:
    """It also lifts a wait after wrong passwords."""
    with _opened(config) as db:
        set_password(db, account := _account(db, name), ask_password())
        unlock(db, name)
        audit(db, _ACTOR, "set password", detail=account.name)
    return account


def switch_account(config: Config, name: str, *, disabled: bool) -> User:
    """Disable or enable it."""
    with _opened(config) as db:
        set_disabled(db, account := _account(db, name), disabled)
        audit(db, _ACTOR, "disable user" if disabled else "enable user", detail=account.name)
    return account


def all_accounts(config: Config) -> Sequence[User]:
    """By name."""
    with _opened(config) as db:
        return db.scalars(select(User).order_by(User.name)).all()


@contextmanager
def _opened(config: Config, *, create: bool = False) -> Iterator[Session]:
    if not (create or config.database or (config.data / SQLITE_FILE).exists()):
        raise InputError(f"{config.data} holds no center's database")
    engine = open_database(config)
    try:
        with Session(engine, expire_on_commit=False) as db, db.begin():
            yield db
    except DBAPIError as error:
        raise InputError(f"the database refused: {cause_of(error)}") from error
    finally:
        engine.dispose()


def _account(db: Session, name: str) -> User:
    if not (account := find_user(db, name)):
        raise InputError(f"there is no user {name}")
    return account
