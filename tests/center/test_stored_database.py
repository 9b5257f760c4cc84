"""A center's database of the first schema, with rows in every table, opens through the migrations."""

import json
import sqlite3
from contextlib import closing

import psycopg
import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from fastapi.testclient import TestClient
from sqlalchemy import select

from tests.formats.fixtures import VERSION_1
from tests.support.staff import sign_in
from wbs import link
from wbs.center._config import Config
from wbs.center._store._database import SQLITE_FILE, open_database
from wbs.center._store._tables import Base, Reading

ROWS = json.loads((VERSION_1 / "center.rows.json").read_bytes())  # bytes are in hexadecimal
DEVICE_TOKEN = "wbs1_" + "1".zfill(64)


@pytest.fixture
def config(backend, request, tmp_path):
    dump = (VERSION_1 / f"center.{backend}.sql").read_text("utf-8")
    if backend == "sqlite":
        with closing(sqlite3.connect(tmp_path / SQLITE_FILE)) as connection:
            connection.executescript(dump)
        config = Config(tmp_path)
    else:
        postgres = request.getfixturevalue("postgres")
        config = Config(tmp_path, url := postgres.url(postgres.create()))
        with psycopg.connect(url) as connection:
            connection.execute(dump)
    open_database(config).dispose()
    return config


def test_it_has_the_present_schema_and_every_row(engine):
    with engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []
        for name, stated in ROWS.items():
            table = Base.metadata.tables[name]
            rows = connection.execute(select(*table.c[*stated[0]]).order_by(*table.primary_key)).mappings()
            assert [{k: v.hex() if isinstance(v, bytes) else v for k, v in row.items()} for row in rows] == stated


def test_its_passwords_tokens_and_commands_work_and_it_takes_new_rows(app, db):
    client = TestClient(app, base_url="http://127.0.0.1")
    frame = link.encode(
        link.Vitals(heart_rate=80, heart_rate_quality=1),
        source=7,
        boot=2,
        sequence=9,
        time_ms=1,
        clock_ms=1,
        stored=True,
    )
    answer = client.post("/api/v1/device/frames", content=frame, headers={"Authorization": f"Bearer {DEVICE_TOKEN}"})
    assert [frame.message for frame in link.Decoder().push(answer.content).frames] == [link.ShowText("Hello")]
    assert db.get(Reading, 3).heart_rate == 80

    patient = "/api/v1/patients/1"
    readings = sign_in(client, "cleo").get(f"{patient}/readings").json()["items"]
    assert {(reading["id"], reading["heart_rate"]) for reading in readings} >= {(1, 72), (2, 65)}
    assert client.get(f"{patient}/limits").json()["effective"]["resting"]["pulse"]["normal"] == [55, 100]
    assert client.get("/patients/1").status_code == 200
