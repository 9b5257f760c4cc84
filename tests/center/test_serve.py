import socket
import sys

import pytest
from sqlalchemy import text

from evaluation.rigs.center import free_port
from wbs.cli import main


@pytest.fixture
def refusal(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("uvicorn.run", lambda *_, **__: pytest.fail("it started"))

    def refusal(command, *arguments):
        port = ["--port", str(free_port())] if command == "serve" else []
        assert main(["center", command, "--data", "data", *port, *arguments]) == 2
        (line,) = capsys.readouterr().err.splitlines()
        assert "secret" not in line
        return line

    return refusal


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("serve --tls-key key.pem", "goes with --tls-cert"),
        ("serve --tls-cert none.pem", "cannot read a PEM certificate"),
        ("serve --database secret", "takes a URL like"),
        ("serve --database mysql://a:secret@/c", "takes a URL like"),
        ("serve --database postgresql://a:secret@/c?host={here}", "cannot open the database"),
        ("backup --out copy", "holds no center's database"),
        ("backup --out .", "exists already"),
        ("backup --out no/copy", "not a folder"),
        ("backup --out copy --database postgresql://a:secret@/c?host={here}", "pg_dump"),
    ],
)
def test_a_mistake_gets_one_line_and_leaves_nothing(refusal, tmp_path, arguments, cause):
    assert cause in refusal(*(word.format(here=tmp_path) for word in arguments.split()))
    assert list(tmp_path.iterdir()) == []


def test_off_loopback_it_insists_on_tls(refusal, monkeypatch):
    monkeypatch.setattr("wbs.center._internal.serve.socket", None)  # so that nothing can listen if the check is broken
    for host in ("0.0.0.0", "::", "center.invalid", ""):
        assert "needs TLS" in refusal("serve", "--host", host)


def test_a_port_in_use_is_named(refusal):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "already in use" in refusal("serve", "--port", str(taken.getsockname()[1]))


def test_a_damaged_database_is_left_as_it_is(refusal, tmp_path):
    (tmp_path / "data").mkdir()
    (file := tmp_path / "data" / "center.sqlite").write_text(50 * "some text")
    assert "not a database" in refusal("serve")
    assert "not a database" in refusal("backup", "--out", "copy")
    assert file.read_text() == 50 * "some text"


def test_a_missing_extra_is_named(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "fastapi", None)
    assert "'wbs-biosensors[center]'" in refusal("serve")


@pytest.mark.parametrize("backend", ["sqlite"])
def test_health_follows_the_database(client, db):
    assert client.get("/healthz").json() == {"status": "ok"}
    db.execute(text("DROP TABLE duties"))
    db.commit()
    assert client.get("/healthz").status_code == 503
