"""A test that uses `config`, or a fixture built on it, runs on both databases.

For one alone: `@pytest.mark.parametrize("backend", ["sqlite"])`.
"""

import shutil
from contextlib import ExitStack

import pytest
from argon2 import PasswordHasher
from fastapi.testclient import TestClient
from sqlalchemy.orm import Session

from evaluation.rigs.center import Postgres, Server, postgres_programs
from tests.support.staff import PASSWORD, sign_in
from wbs.center._access import _accounts as _access_accounts
from wbs.center._app import create_app
from wbs.center._config import Config
from wbs.center._store._database import connect, open_database


@pytest.fixture(params=["sqlite", "postgresql"])
def backend(request):
    return request.param


@pytest.fixture(scope="session")
def postgres():
    if not postgres_programs():
        pytest.skip("needs PostgreSQL (on Debian: postgresql)")
    with Postgres() as cluster:
        yield cluster


@pytest.fixture(scope="session")
def sqlite_template(tmp_path_factory):
    data = tmp_path_factory.mktemp("template")
    open_database(Config(data)).dispose()
    return data


@pytest.fixture(scope="session")
def postgres_template(postgres, tmp_path_factory):
    name = postgres.create()
    open_database(Config(tmp_path_factory.mktemp("template"), postgres.url(name))).dispose()
    return name


@pytest.fixture
def config(backend, request, tmp_path):
    """Of a center with all its tables and nothing in them."""
    data = tmp_path / "center"
    if backend == "sqlite":
        shutil.copytree(request.getfixturevalue("sqlite_template"), data)
        yield Config(data)
    else:
        postgres = request.getfixturevalue("postgres")
        name = postgres.create(request.getfixturevalue("postgres_template"))
        yield Config(data, postgres.url(name))
        postgres.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def engine(config):
    engine = connect(config)
    yield engine
    engine.dispose()


@pytest.fixture
def db(engine):
    """Commit before the server should see a change, and `expire_all` to see the server's."""
    with Session(engine, expire_on_commit=False) as session:
        yield session


@pytest.fixture
def app(config):
    app = create_app(config)
    yield app
    app.state.engine.dispose()


@pytest.fixture
def client(app):
    with TestClient(app, base_url="http://127.0.0.1") as client:
        yield client


@pytest.fixture
def accounts(db, monkeypatch):
    """The clinician cleo and the admin ada, with `PASSWORD` under a cheap hash."""
    monkeypatch.setattr(_access_accounts, "HASHER", PasswordHasher(time_cost=1, memory_cost=8, parallelism=1))
    for name, role in (("cleo", "clinician"), ("ada", "admin")):
        _access_accounts.add_user(db, name, PASSWORD, role)
    db.commit()


@pytest.fixture
def clinician(app, accounts):
    """A client that is signed in as cleo, and sends its CSRF token as a header."""
    return sign_in(TestClient(app, base_url="http://127.0.0.1"), "cleo")


@pytest.fixture
def admin(app, accounts):
    return sign_in(TestClient(app, base_url="http://127.0.0.1"), "ada")


@pytest.fixture
def start_server(config):
    """Starts a real server process, with any further arguments."""
    with ExitStack() as stack:
        yield lambda *arguments: stack.enter_context(Server(config, *arguments))


@pytest.fixture
def server(start_server):
    return start_server()
