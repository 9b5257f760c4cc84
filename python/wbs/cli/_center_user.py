"""`wbs center user`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wbs._base.errors import InputError
from wbs.center._config import Config
from wbs.cli._center import Data, Database

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

    from wbs.center._tables import User

_ACTOR = "(command line)"  # in the audit log; no account can have this name
_Name = Annotated[str, typer.Argument(metavar="NAME", help="The name to sign in with.")]

user = typer.Typer(help="Manage the staff's accounts. A password is asked for, or read from a pipe.")


@user.command()
def add(
    name: _Name,
    *,
    data: Data,
    role: Annotated[str, typer.Option("--role", metavar="ROLE", help="admin or clinician.")] = "clinician",
    database: Database = None,
) -> None:
    """Make a personal account."""
    from wbs.center._access import audit
    from wbs.center._access_accounts import add_user, check_new_user

    with _opened(data, database, create=True) as db:
        check_new_user(db, name, role)
        account = add_user(db, name, _ask_password(), role)
        audit(db, _ACTOR, "add user", detail=f"{account.name}, {role}")
    typer.echo(f"Added the {role} {account.name}.")


@user.command()
def password(name: _Name, *, data: Data, database: Database = None) -> None:
    """Set a new password, end the user's sessions, and lift a wait after wrong passwords."""
    from wbs.center._access import audit
    from wbs.center._access_accounts import set_password
    from wbs.center._access_throttle import unlock

    with _opened(data, database) as db:
        set_password(db, account := _account(db, name), _ask_password())
        unlock(db, name)
        audit(db, _ACTOR, "set password", detail=account.name)
    typer.echo(f"{account.name} has a new password{', but stays disabled' if account.disabled else ''}.")


@user.command()
def disable(name: _Name, *, data: Data, database: Database = None) -> None:
    """Shut a user out at once."""
    _switch(name, data, database, "disable")


@user.command()
def enable(name: _Name, *, data: Data, database: Database = None) -> None:
    """Let a disabled user sign in again."""
    _switch(name, data, database, "enable")


@user.command("list")
def list_users(*, data: Data, database: Database = None) -> None:
    """Show all accounts."""
    from sqlalchemy import select

    from wbs.center._tables import User

    with _opened(data, database) as db:
        accounts = db.scalars(select(User).order_by(User.name)).all()
    width = max((len(account.name) for account in accounts), default=0)
    lines = [f"{each.name:<{width}}  {each.role}{' (disabled)' if each.disabled else ''}" for each in accounts]
    typer.echo("\n".join(lines) or "There is no account yet; wbs center user add makes one.")


def _switch(name: str, data: Path, database: str | None, action: str) -> None:
    from wbs.center._access import audit
    from wbs.center._access_accounts import set_disabled

    with _opened(data, database) as db:
        set_disabled(db, account := _account(db, name), action == "disable")
        audit(db, _ACTOR, f"{action} user", detail=account.name)
    typer.echo(f"{account.name} is {action}d.")


@contextmanager
def _opened(data: Path, database: str | None, *, create: bool = False) -> Iterator["Session"]:
    from sqlalchemy.exc import DBAPIError
    from sqlalchemy.orm import Session

    from wbs.center._database import SQLITE_FILE, cause_of, open_database

    if not (create or database or (data / SQLITE_FILE).exists()):
        raise InputError(f"{data} holds no center's database")
    engine = open_database(Config(data, database))
    try:
        with Session(engine, expire_on_commit=False) as db, db.begin():
            yield db
    except DBAPIError as error:
        raise InputError(f"the database refused: {cause_of(error)}") from error
    finally:
        engine.dispose()


def _account(db: "Session", name: str) -> "User":
    from wbs.center._access_accounts import find_user

    if not (account := find_user(db, name)):
        raise InputError(f"there is no user {name}")
    return account


def _ask_password() -> str:
    """Never an argument, which other users of the computer could see."""
    if not sys.stdin.isatty():
        return sys.stdin.readline(4096).rstrip("\r\n")
    try:
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
    except typer.Abort:
        raise InputError("no password was given") from None
