"""Opening the database, and a session for each request. On both databases, a statement sees all that was committed."""

import sqlite3
import time
from collections.abc import AsyncIterator
from functools import cache
from pathlib import Path
from typing import Annotated, Any

from alembic import command
from alembic.config import Config as AlembicConfig
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from anyio import CancelScope, to_thread
from fastapi import Depends, Request
from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.orm import Session

from wbs._base.errors import InputError
from wbs.center._config import Config
from wbs.center._store._tables import Base

SQLITE_FILE = "center.sqlite"
REQUESTS_AT_ONCE = 12  # in each process; others wait for their turn without holding a thread
_SPARE_CONNECTIONS = 4  # for work outside requests
_PATIENCE_SECONDS = 30
_MIGRATION_LOCK = 0x776273
# Unless the URL has its own. With libpq's, a server that vanished without a word holds a request for hours.
_NETWORK = {"connect_timeout": 10, "keepalives_idle": 15, "keepalives_interval": 5, "tcp_user_timeout": 30_000}


def now_ms() -> int:
    """The center's clock."""
    return time.time_ns() // 1_000_000


def database_url(config: Config) -> URL:
    """With the driver that the extra installs."""
    if config.database is None:
        return URL.create("sqlite", database=str(config.data / SQLITE_FILE))
    try:
        url = make_url(config.database)
    except (ArgumentError, ValueError):
        url = None
    if url is None or url.get_backend_name() not in ("postgresql", "postgres"):
        raise InputError("--database takes a URL like postgresql://USER@HOST/NAME; leave it out for SQLite")
    return url.set(drivername="postgresql+psycopg")


def connect(config: Config) -> Engine:
    """An engine for the database as it is. A commit returns only once it is on the disk."""
    url = database_url(config)
    pool = {"pool_size": REQUESTS_AT_ONCE, "max_overflow": _SPARE_CONNECTIONS, "hide_parameters": True}
    if config.database is None:
        # The first write of a transaction takes the lock, and waits for it.
        engine = create_engine(url, connect_args={"timeout": _PATIENCE_SECONDS, "isolation_level": "IMMEDIATE"}, **pool)
        event.listen(engine, "connect", _prepare_sqlite)
    else:
        options = {key: value for key, value in _NETWORK.items() if key not in url.query} | {"client_encoding": "utf8"}
        engine = create_engine(url, connect_args=options, isolation_level="READ COMMITTED", pool_pre_ping=True, **pool)
        event.listen(engine, "connect", _prepare_postgresql)
    return engine


def _prepare_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:  # SQLite does not wait for this lock by itself
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA foreign_keys = ON")


def _prepare_postgresql(connection: Any, _record: object) -> None:
    # Any other value already waits for the disk, and some also for a replica.
    connection.execute(
        "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'"
    )
    connection.execute(
        "SELECT set_config('lock_timeout', %s, false) WHERE current_setting('lock_timeout') = '0'",
        [f"{_PATIENCE_SECONDS}s"],
    )
    connection.commit()


def open_database(config: Config) -> Engine:
    """An engine for the database, which is made or brought up to date first."""
    engine = connect(config)
    if config.database is None:
        config.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not (file := config.data / SQLITE_FILE).exists():  # closing it would drop this process's locks on it
            file.touch(mode=0o600)
    try:
        with engine.begin() as connection:
            migrate(connection)
    except BaseException as error:
        engine.dispose()
        if isinstance(error, DBAPIError):
            raise InputError(f"cannot open the database: {cause_of(error)}") from error
        raise
    return engine


def cause_of(error: DBAPIError) -> str:
    """The driver's first line."""
    return str(error.orig).strip().partition("\n")[0]


def migrate(connection: Connection) -> None:
    """Within the caller's transaction, and under a lock, since several processes may start together."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        if (encoding := connection.exec_driver_sql("SHOW server_encoding").scalar()) != "UTF8":
            raise InputError(f"the database's encoding is {encoding}; make one with createdb -E UTF8 -T template0")
        connection.exec_driver_sql("SET LOCAL lock_timeout = 0")  # another process's migration may take long
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})")
    alembic = AlembicConfig(attributes={"connection": connection})
    alembic.set_main_option("script_location", str(Path(__file__).with_name("_migrations")).replace("%", "%%"))
    known = [script.revision for script in ScriptDirectory.from_config(alembic).walk_revisions()]
    found = MigrationContext.configure(connection).get_current_revision()
    if found is not None and found not in known:
        raise InputError(f"the database is from a newer release (schema {found}); upgrade wbs")
    if found != known[0]:
        command.upgrade(alembic, "head")


def insert_new(db: Session | Connection, table: type[Base]) -> postgresql.Insert | sqlite.Insert:
    """An INSERT that passes over rows whose unique key is there already."""
    return _insert_new((db.get_bind() if isinstance(db, Session) else db).dialect.name, table)


@cache
def _insert_new(dialect: str, table: type[Base]) -> postgresql.Insert | sqlite.Insert:
    return (sqlite.insert(table) if dialect == "sqlite" else postgresql.insert(table)).on_conflict_do_nothing()


async def _session(request: Request) -> AsyncIterator[Session]:
    async with request.app.state.turns:
        session = Session(request.app.state.engine, expire_on_commit=False)
        try:
            yield session
        finally:
            with CancelScope(shield=True):
                await to_thread.run_sync(session.close)


Db = Annotated[Session, Depends(_session)]  # what the handler does not commit is rolled back
