"""Real servers, killed or backed up while devices upload."""

import itertools
import shutil
import subprocess
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from threading import Event

import httpx
import pytest
from fastapi.testclient import TestClient
from sqlalchemy import func, select, text
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from evaluation.rigs.center import postgres_programs, wait_for
from wbs import link
from wbs.alarms import AlarmKind, Priority
from wbs.center import _care
from wbs.center._app import create_app
from wbs.center._config import Config
from wbs.center._store._database import SQLITE_FILE, now_ms
from wbs.center._store._tables import Alarm, AuditEntry, Reading
from wbs.cli import main

CLOCK = now_ms() - 86_400_000
FALL = link.Alarm(kind=AlarmKind.FALL, priority=Priority.HIGH, reason="still_after_fall", raised=True, value=4.5)
READINGS = 9  # in each upload, beside one alarm


def enroll(db):
    tokens = {}
    for number in (1, 2, 3):
        device, tokens[number] = _care.add_device(db, "admin", number)
        _care.assign(db, "admin", device, _care.enroll(db, "admin", "Wearer"), start=CLOCK)
    db.commit()
    return tokens


def upload(client, tokens, device, batch):
    """Whether it was acknowledged. All frames of a batch have its number as their time."""
    header = {"source": device, "boot": 1, "clock_ms": CLOCK, "time_ms": batch, "stored": True}
    messages = enumerate([*READINGS * [link.Vitals(heart_rate=70, heart_rate_quality=1)], FALL], batch * (READINGS + 1))
    body = b"".join(link.encode(message, sequence=sequence, **header) for sequence, message in messages)
    with suppress(httpx.TransportError):
        headers = {"Authorization": f"Bearer {tokens[device]}"}
        status = client.post("/api/v1/device/frames", content=body, headers=headers).status_code
        assert status in (200, 503)
        return status == 200
    return False


def stored(engine):
    """The batches in the database, each of which must be there whole and once."""
    with engine.connect() as db:
        readings, alarms = (
            Counter((device, time - CLOCK) for device, time in db.execute(select(table.device_id, table.time)))
            for table in (Reading, Alarm)
        )
    assert readings == dict.fromkeys(alarms, READINGS)
    assert set(alarms.values()) == {1}
    return set(alarms)


class Gateways:
    """Each uploads without pause, and repeats only what was not acknowledged."""

    def __init__(self, tokens):
        self.tokens, self.acknowledged, self.failures, self._stop = tokens, [], [], Event()

    @contextmanager
    def uploading(self, url):
        with httpx.Client(base_url=url, trust_env=False, timeout=60) as client, ThreadPoolExecutor(3) as pool:
            self._runs = [pool.submit(self._run, client, device) for device in self.tokens]
            try:
                self.progress()
                yield client
                self.progress()
            finally:
                self._stop.set()
            for run in self._runs:
                run.result()

    def _run(self, client, device):
        for batch in itertools.count():
            while not upload(client, self.tokens, device, batch):
                self.failures.append(device)
                time.sleep(0.1)
                if self._stop.is_set():
                    return
            self.acknowledged.append((device, batch))
            if self._stop.is_set():
                return

    def progress(self):
        """Until each has had three more acknowledgments."""
        start = len(self.acknowledged)

        def advanced():
            for run in self._runs:
                assert not run.done(), run.exception()
            counts = Counter(device for device, _ in self.acknowledged[start:])
            return all(counts[device] >= 3 for device in self.tokens)

        wait_for(advanced)

    def interrupted_by(self, stop, start):
        before = len(self.failures)
        stop()
        try:
            wait_for(lambda: set(self.failures[before:]) == set(self.tokens))
        finally:
            start()
        self.progress()


def test_nothing_acknowledged_is_lost_or_doubled_in_a_crash(backend, request, db, engine, start_server):
    gateways = Gateways(enroll(db))
    postgres = request.getfixturevalue("postgres") if backend == "postgresql" else None
    if postgres:  # a setting that would lose commits, if the center went along with it
        postgres.execute(f"ALTER DATABASE {engine.url.database} SET synchronous_commit = off")
    engine.dispose()  # so that SQLite has to recover too
    server = start_server()
    with gateways.uploading(server.url) as client:
        gateways.interrupted_by(server.kill, server.start)
        if postgres:
            gateways.interrupted_by(postgres.crash, postgres.start)
        for device, batch in gateways.acknowledged[:3]:
            assert upload(client, gateways.tokens, device, batch)
    assert stored(engine) == set(gateways.acknowledged)


def test_a_backup_from_a_running_center_restores_it(backend, request, config, db, server, tmp_path):
    gateways, backup, data = Gateways(enroll(db)), tmp_path / "backup", tmp_path / "restored"
    database = ["--database", config.database] if config.database else []
    with gateways.uploading(server.url):
        before = set(gateways.acknowledged)
        assert main(["center", "backup", "--data", str(config.data), "--out", str(backup), *database]) == 0
    assert backup.stat().st_mode & 0o077 == 0

    if backend == "sqlite":
        data.mkdir()
        shutil.copy(backup, data / SQLITE_FILE)
        restored = Config(data)
    else:
        postgres = request.getfixturevalue("postgres")
        restored = Config(data, postgres.url(postgres.create()))
        options = ["--no-owner", "--single-transaction", "--dbname", restored.database]
        subprocess.run([postgres_programs() / "pg_restore", *options, backup], check=True)

    with TestClient(app := create_app(restored)) as client, Session(app.state.engine) as copy:
        assert before <= stored(app.state.engine) < set(gateways.acknowledged)
        assert upload(client, gateways.tokens, 1, 10**6)
        assert (1, 10**6) in stored(app.state.engine)
        assert copy.scalar(select(func.count(AuditEntry.id))) == 9
        with pytest.raises(DBAPIError, match="append-only"):
            copy.execute(text("DELETE FROM audit"))
