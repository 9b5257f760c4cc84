"""`wbs center`."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from wbs._base.errors import InputError
from wbs.center._internal import Config
from wbs.cli._center_demo import demo
from wbs.cli._terminal import printable

_EXTRA = ("alembic", "argon2", "fastapi", "psycopg", "python_multipart", "sqlalchemy", "uvicorn")

Data = Annotated[Path, typer.Option(metavar="DIR", help="The center's folder, which holds its SQLite database.")]
Database = Annotated[
    str | None,
    typer.Option(metavar="URL", envvar="WBS_DATABASE", help="Use PostgreSQL: postgresql://USER@HOST/NAME."),
]

center = typer.Typer()


@center.callback()
def _require_extra() -> None:
    """Run the monitoring center."""
    if missing := [name for name in _EXTRA if find_spec(name) is None]:
        raise InputError(f"the center needs {missing[0]}: pip install 'wbs-biosensors[center]'")


@center.command()
def serve(
    *,
    data: Data,
    port: Annotated[int, typer.Option(metavar="N", min=1, max=65535, help="The port to listen on.")] = 8000,
    database: Database = None,
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="Any but loopback needs TLS.")] = "127.0.0.1",
    workers: Annotated[int, typer.Option(metavar="N", min=1, max=64, help="Server processes.")] = 1,
    tls_cert: Annotated[Path | None, typer.Option(metavar="FILE", help="The certificate chain, as PEM.")] = None,
    tls_key: Annotated[Path | None, typer.Option(metavar="FILE", help="Its private key, as PEM.")] = None,
    webhook: Annotated[
        str | None, typer.Option(metavar="URL", envvar="WBS_WEBHOOK", help="Post unanswered alarms here.")
    ] = None,
    escalate_after: Annotated[
        int, typer.Option(metavar="SECONDS", min=0, max=86400, help="How long an alarm may go unanswered.")
    ] = Config.escalate_seconds,
) -> None:
    """Serve the staff's pages, the API and the devices' uploads."""
    from wbs.center._internal.serve import serve as run_server

    config = Config(data, database, tls=tls_cert is not None, webhook=webhook, escalate_seconds=escalate_after)
    run_server(config, host=host, port=port, workers=workers, certificate=tls_cert, key=tls_key, announce=typer.echo)


@center.command()
def backup(
    *,
    data: Data,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The backup, a new file.")],
    database: Database = None,
) -> None:
    """Copy the database as it is at one moment, also while the center runs."""
    from wbs.center._internal.backup import back_up

    back_up(Config(data, database), out)
    typer.echo(printable(f"Backup: {out}"))


center.command()(demo)
