"""A consistent copy of a running center's database, by each database's own means."""

import os
import shutil
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

from psycopg.conninfo import make_conninfo

from wbs._base.errors import InputError
from wbs.center._config import Config
from wbs.center._store._database import SQLITE_FILE, connect

__all__ = ["back_up"]


def back_up(config: Config, out: Path) -> None:
    """`out` appears only when it is whole, and only its owner can read it."""
    if out.exists():
        raise InputError(f"{out} exists already; give another name")
    if not out.parent.is_dir():
        raise InputError(f"{out.parent} is not a folder")
    with tempfile.TemporaryDirectory(dir=out.parent, prefix=".wbs-backup-") as folder:
        draft = Path(folder, "draft").absolute()
        draft.touch(mode=0o600)
        if config.database is None:
            _copy_sqlite(config.data / SQLITE_FILE, draft)
        else:
            _dump_postgresql(config, draft)
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        draft.replace(out)


def _copy_sqlite(source: Path, draft: Path) -> None:
    if not source.is_file():
        raise InputError(f"{source.parent} holds no center's database")
    try:
        with closing(sqlite3.connect(source, timeout=30)) as connection:
            connection.execute("VACUUM INTO ?", (str(draft),))  # one snapshot, which holds up no writer
    except sqlite3.Error as error:
        raise InputError(f"cannot back up {source}: {error}") from error


def _dump_postgresql(config: Config, draft: Path) -> None:
    engine = connect(config)
    if not (program := shutil.which("pg_dump")):
        raise InputError("a backup of PostgreSQL needs pg_dump (on Debian: postgresql-client)")
    parameters = dict(engine.dialect.create_connect_args(engine.url)[1])
    parameters.pop("context", None)  # the driver's own
    # Anybody on the machine can read a command line.
    secret = {"PGPASSWORD": parameters.pop("password")} if "password" in parameters else {}
    command = [
        program,
        "--format=custom",
        "--no-password",
        f"--file={draft}",
        f"--dbname={make_conninfo(**parameters)}",
    ]
    done = subprocess.run(command, env=os.environ | secret, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise InputError(done.stderr.strip().partition("\n")[0] or "pg_dump failed")
