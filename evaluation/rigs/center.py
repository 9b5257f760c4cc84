"""A throwaway PostgreSQL, and the center as a process of its own."""

import itertools
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import httpx
import psycopg


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition: Callable[[], Any], seconds: float = 90) -> Any:
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return value


def postgres_programs() -> Path | None:
    """The folder of Debian's newest PostgreSQL, or None."""
    found = Path("/usr/lib/postgresql").glob("*/bin/initdb")
    return max((path.parent for path in found), key=lambda path: float(path.parent.name), default=None)


class Postgres:
    """A cluster that listens only on a socket in its private folder. `durable` makes it wait for the disk."""

    def __init__(self, durable: bool = False) -> None:
        self._options = "" if durable else "-c fsync=off"
        self._user = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root
        self._numbers = itertools.count()

    def __enter__(self) -> Self:
        self.folder = Path(tempfile.mkdtemp(prefix="wbs-pg-"))
        if self._user:
            shutil.chown(self.folder, self._user)
        self._run("initdb", "--no-sync", "--auth=trust", "--username=wbs", "--encoding=UTF8", "--locale=C.UTF-8")
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(subprocess.CalledProcessError):
            self.crash()
        shutil.rmtree(self.folder)

    def _run(self, program: str, *arguments: str | Path) -> None:
        command = [postgres_programs() / program, "-D", self.folder / "data", *arguments]
        subprocess.run(command, user=self._user, cwd=self.folder, check=True, stdout=subprocess.DEVNULL)

    def start(self) -> None:
        options = f"-c listen_addresses='' -k {self.folder} {self._options}"
        self._run("pg_ctl", "start", "--wait", "--timeout=120", "--log", self.folder / "log", "-o", options)

    def crash(self) -> None:
        """Stop without a checkpoint, so that the next start has to recover."""
        self._run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def url(self, name: str) -> str:
        return f"postgresql://wbs@/{name}?host={self.folder}"

    def execute(self, statement: str) -> None:
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(statement)

    def create(self, template: str = "template0") -> str:
        """A new database's name."""
        name = f"center{next(self._numbers)}"
        self.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return name


class Server:
    """`wbs center serve` on loopback. It keeps its `url` through `kill` and `start`."""

    def __init__(self, config: Any, *arguments: str) -> None:
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        self._command = [sys.executable, "-m", "wbs", "center", "serve", "--data", config.data, "--port", str(port)]
        self._command += [*(["--database", config.database] if config.database else []), *arguments]
        self.process = None

    def __enter__(self) -> Self:
        try:
            self.start()
        except BaseException:
            self.kill()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    def start(self) -> None:
        self.process = subprocess.Popen(self._command, start_new_session=True)
        with httpx.Client(trust_env=False) as client:
            wait_for(lambda: self._healthy(client))

    def _healthy(self, client: httpx.Client) -> bool | None:
        assert self.process.poll() is None, "the server has ended"
        with suppress(httpx.TransportError):
            return client.get(f"{self.url}/healthz").is_success

    def kill(self) -> None:
        """As kill -9, with its workers."""
        if self.process and self.process.returncode is None:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
