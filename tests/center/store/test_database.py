import subprocess
import sys

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import text
from sqlalchemy.exc import DBAPIError

from wbs._base.errors import InputError
from wbs.center._config import Config
from wbs.center._store._database import open_database
from wbs.center._store._tables import AuditEntry, Base

# Forks after the imports, so that the processes really start together.
TOGETHER = """
import multiprocessing, pathlib, sys
from wbs.center._config import Config
from wbs.center._store._database import open_database
fork = multiprocessing.get_context("fork")
barrier = fork.Barrier(4)
def start():
    barrier.wait()
    open_database(Config(pathlib.Path(sys.argv[1]), sys.argv[2] or None)).dispose()
processes = [fork.Process(target=start) for _ in range(4)]
[process.start() for process in processes]
[process.join() for process in processes]
sys.exit(any(process.exitcode for process in processes))
"""


def test_the_migrations_make_the_schema(engine):
    with engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


def test_processes_can_start_together(backend, request, tmp_path):
    postgres = request.getfixturevalue("postgres") if backend == "postgresql" else None
    url = postgres.url(postgres.create()) if postgres else ""
    assert subprocess.run([sys.executable, "-c", TOGETHER, tmp_path / "new", url]).returncode == 0


def test_a_newer_database_is_refused(config, db):
    db.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    db.commit()
    with pytest.raises(InputError, match="from a newer release"):
        open_database(config)


def test_the_audit_log_only_grows(backend, db):
    db.add(AuditEntry(time=1, user="a", action="open"))
    db.commit()
    special = "REPLACE INTO audit VALUES (1, 2, 'b', 'open', NULL, '')" if backend == "sqlite" else "TRUNCATE audit"
    for statement in ("UPDATE audit SET time = 2", "DELETE FROM audit", special):
        with pytest.raises(DBAPIError, match="append-only"):
            db.execute(text(statement))
        db.rollback()


def test_sqlite_is_private_and_waits_for_the_disk(tmp_path):
    engine = open_database(Config(tmp_path / "a?b%20c"))
    with engine.connect() as db:
        pragmas = [db.scalar(text(f"PRAGMA {name}")) for name in ("journal_mode", "synchronous", "foreign_keys")]
        assert {path.stat().st_mode & 0o077 for path in tmp_path.rglob("*")} == {0}
    engine.dispose()
    assert pragmas == ["wal", 2, 1]
