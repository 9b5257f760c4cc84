"""`wbs center user`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from wbs._base.errors import InputError
from wbs.center._internal import Config
from wbs.cli._center import Data, Database
from wbs.cli._options import Json
from wbs.cli._terminal import show_json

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
    from wbs.center._internal.accounts import add_account

    account = add_account(Config(data, database), name, role, _ask_password)
    typer.echo(f"Added the {role} {account.name}.")


@user.command()
def password(name: _Name, *, data: Data, database: Database = None) -> None:
    """Set a new password, end the user's sessions, and lift a wait after wrong passwords."""
    from wbs.center._internal.accounts import reset_password

    account = reset_password(Config(data, database), name, _ask_password)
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
def list_users(*, data: Data, database: Database = None, as_json: Json = False) -> None:
    """Show all accounts."""
    from wbs.center._internal.accounts import all_accounts

    accounts = all_accounts(Config(data, database))
    if as_json:
        show_json({"users": [{"name": each.name, "role": each.role, "disabled": each.disabled} for each in accounts]})
        return
    width = max((len(account.name) for account in accounts), default=0)
    lines = [f"{each.name:<{width}}  {each.role}{' (disabled)' if each.disabled else ''}" for each in accounts]
    typer.echo("\n".join(lines) or "There is no account yet; wbs center user add makes one.")


def _switch(name: str, data: Path, database: str | None, action: str) -> None:
    from wbs.center._internal.accounts import switch_account

    account = switch_account(Config(data, database), name, disabled=action == "disable")
    typer.echo(f"{account.name} is {action}d.")


def _ask_password() -> str:
    """Never an argument, which other users of the computer could see."""
    if not sys.stdin.isatty():
        return sys.stdin.readline(4096).rstrip("\r\n")
    try:
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
    except typer.Abort:
        raise InputError("no password was given") from None
