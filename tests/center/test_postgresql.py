"""Where PostgreSQL, or the way in which it is set up, differs from SQLite."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import func, select, text, update
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session

from evaluation.rigs.center import wait_for
from wbs._base.errors import InputError
from wbs.center import _care
from wbs.center._config import Config
from wbs.center._store import _database
from wbs.center._store._database import open_database
from wbs.center._store._tables import Command, Device, Patient

LIMITS = {"resting": {"pulse": {"normal": [55, 100]}}}
postgresql_only = pytest.mark.parametrize("backend", ["postgresql"])


@pytest.fixture
def wearer(db):
    """Patient 1 has device 7. Device 8 is nobody's."""
    patient = _care.enroll(db, "ada", "One")
    _care.assign(db, "ada", _care.add_device(db, "ada", 7)[0], patient)
    _care.add_device(db, "ada", 8)
    db.commit()
    return patient


@pytest.fixture
def meanwhile(engine):
    """Starts work in a session of its own, and returns its future once it waits for a lock or is done."""

    def commit(work):
        with Session(engine) as other:
            work(other)
            other.commit()

    def someone_waits():
        with engine.connect() as watcher:
            return watcher.scalar(text("SELECT count(*) FROM pg_locks WHERE NOT granted"))

    def start(work):
        future = pool.submit(commit, work)
        wait_for(lambda: future.done() or someone_waits())
        return future

    with ThreadPoolExecutor(1) as pool:
        yield start


@postgresql_only
def test_new_limits_do_not_deadlock_with_an_upload(db, wearer, meanwhile):
    db.execute(update(Device).where(Device.id == 7).values(last_seen=1))
    setting = meanwhile(lambda other: _care.set_limits(other, "ada", other.get(Patient, 1), LIMITS))
    db.execute(update(Patient).values(located=1))
    db.commit()
    setting.result()
    assert db.execute(select(Patient.located, Patient.limits)).one() == (1, LIMITS)


@postgresql_only
def test_limits_reach_a_device_that_is_assigned_at_the_same_time(db, wearer, meanwhile):
    _care.set_limits(db, "ada", wearer, LIMITS)
    assigning = meanwhile(lambda other: _care.assign(other, "ada", other.get(Device, 8), other.get(Patient, 1)))
    db.commit()
    assigning.result()
    assert db.scalars(select(Command.device_id).order_by(Command.id)).all() == [7, 8]


@postgresql_only
def test_a_device_that_is_added_twice_at_once(db, meanwhile):
    _care.add_device(db, "ada", 7)
    db.flush()
    adding = meanwhile(lambda other: _care.add_device(other, "ada", 7))
    db.commit()
    with pytest.raises(InputError, match="already known"):
        adding.result()


@postgresql_only
def test_a_lock_is_not_awaited_for_ever(db, engine, wearer, monkeypatch):
    db.execute(update(Device).values(last_seen=1))
    monkeypatch.setattr(_database, "_PATIENCE_SECONDS", 0.05)
    with engine.connect() as other, pytest.raises(OperationalError, match="lock timeout"):
        other.execute(text("UPDATE devices SET last_seen = 2"))


def test_infinite_limits_are_refused(clinician, wearer):
    for edge in ("Infinity", "NaN", "1e999"):
        body = '{"resting": {"pulse": {"h3": [200, EDGE]}}}'.replace("EDGE", edge)
        response = clinician.put(
            "/api/v1/patients/1/limits", content=body, headers={"Content-Type": "application/json"}
        )
        assert response.status_code == 422


def test_the_servers_defaults_do_not_count(postgres, tmp_path):
    name = postgres.create()
    for setting in ("default_transaction_isolation = serializable", "client_encoding = LATIN1"):
        postgres.execute(f"ALTER DATABASE {name} SET {setting}")
    engine = open_database(Config(tmp_path, postgres.url(name) + "&keepalives_idle=99"))
    with engine.connect() as db:
        assert db.scalar(text("SHOW transaction_isolation")) == "read committed"
        assert db.scalar(select(func.lower("心"))) == "心"
        stated = db.connection.driver_connection.info.get_parameters()
    engine.dispose()
    assert (stated["keepalives_idle"], stated["tcp_user_timeout"]) == ("99", "30000")


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_a_database_that_cannot_hold_every_name_is_refused(postgres, tmp_path, encoding):
    postgres.execute(f"CREATE DATABASE {encoding} TEMPLATE template0 ENCODING {encoding} LOCALE 'C'")
    with pytest.raises(InputError, match=f"encoding is {encoding}; .*UTF8"):
        open_database(Config(tmp_path, postgres.url(encoding.lower())))
