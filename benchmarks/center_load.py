"""What one monitoring center bears: python -m benchmarks.center_load [--postgresql].

It fills a scratch database, starts its own server on loopback, and deletes both afterward. It needs Linux.
"""

import argparse
import asyncio
import os
import secrets
import shutil
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
from sqlalchemy import Engine, delete, func, select, update
from sqlalchemy.orm import Session

from benchmarks.center.traffic import Traffic
from benchmarks.center.ward import PERIOD_S, VETERANS, fill
from evaluation.rigs.center import Postgres, Server
from wbs.center._access._accounts import add_user
from wbs.center._access._identity import start_session
from wbs.center._config import Config
from wbs.center._store._database import connect, now_ms, open_database
from wbs.center._store._tables import Alarm, Device, Duty, Reading

ALARM_LIMIT_S, PAGE_LIMIT_S = 2.0, 0.3
_SATURATE_S = 8
_DISK_A_READING = 600  # bytes, with room for the database's log


def measure(config: Config, wearers: int, seconds: int, workers: int) -> list[str]:
    """Prints the figures of a filled database, and returns the limits that were missed."""
    engine = connect(config)
    staff_token, before = _prepare(engine)
    with Server(config, "--workers", str(workers)) as server:
        traffic = Traffic(urlsplit(server.url).port, staff_token, wearers)
        delays = asyncio.run(traffic.alarm_seconds(seconds))
        name = f"alarm to board, beside {wearers / PERIOD_S:.0f} reports a second"
        kept = {name: _report(name, delays) <= ALARM_LIMIT_S}
        pages = {
            "board": ["/"] * 50,
            "patient page": [f"/patients/{n}" for n in np.linspace(VETERANS + 1, wearers, 50, dtype=int)],
            "patient page, a week": [f"/patients/{n}?hours=168" for n in range(1, VETERANS + 1)],
        }
        for name, paths in pages.items():
            kept[name] = _report(name, asyncio.run(traffic.page_seconds(paths))) <= PAGE_LIMIT_S
        for readings in (0, 1, 240):  # a gateway's poll, a report, and 8 h of a wrist unit
            rate, cpu = asyncio.run(traffic.saturate(readings, _SATURATE_S, lambda: _cpu_seconds(server.process.pid)))
            print(f"uploads of {readings} readings: {rate:.0f} a second, {1000 * cpu:.1f} ms of CPU each; {_load()}")
    with engine.connect() as db:
        stored = db.scalar(select(func.count()).where(Reading.id > before))
    engine.dispose()
    print(f"{traffic.readings_sent} readings acknowledged, {stored} stored")
    kept["every reading stored once"] = stored == traffic.readings_sent
    return [name for name, good in kept.items() if not good]


def _prepare(engine: Engine) -> tuple[str, int]:
    """An empty board, and the watch due at once. Returns a token of the staff and the last reading's id."""
    with Session(engine) as db:
        token, _ = start_session(db, add_user(db, secrets.token_hex(8), secrets.token_hex(16)))
        db.execute(update(Device).values(last_seen=now_ms()))
        db.execute(delete(Alarm))
        for name in ("silence", "review"):
            db.merge(Duty(name=name, due=now_ms()))
        db.commit()
        return token, db.scalar(select(func.max(Reading.id)))


def _report(name: str, seconds: list[float]) -> float:
    median, most, worst = 1000 * np.percentile(seconds, [50, 99, 100])
    print(f"{name}: median {median:.0f} ms, 99 % within {most:.0f}, worst {worst:.0f} of {len(seconds)}; {_load()}")
    return most / 1000


def _load() -> str:
    return f"load {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores"


def _cpu_seconds(pid: int) -> float:
    """Of the server and its workers, without PostgreSQL's."""
    ticks = 0
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            fields = stat.read_text().rpartition(")")[2].split()
            ticks += int(fields[11]) + int(fields[12]) if int(fields[2]) == pid else 0  # by process group
    return ticks / os.sysconf("SC_CLK_TCK")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postgresql", action="store_true", help="start a PostgreSQL, in place of SQLite")
    bounds = {
        "wearers": (100, 10_000, 100_000),
        "readings": (0, 10_000_000, 100_000_000),
        "seconds": (5, PERIOD_S, 600),
        "workers": (1, 1, 16),
    }
    for name, (least, default, most) in bounds.items():
        parser.add_argument(f"--{name}", type=int, default=default, help=f"{least} to {most}; {default} by default")
    options = parser.parse_args()
    for name, (least, _, most) in bounds.items():
        if not least <= getattr(options, name) <= most:
            parser.error(f"--{name} is from {least} to {most}")
    if shutil.disk_usage(tempfile.gettempdir()).free < (needed := _DISK_A_READING * options.readings):
        parser.error(f"this needs {needed / 1e9:.1f} GB free in {tempfile.gettempdir()}; set TMPDIR, or --readings")
    with ExitStack() as stack:
        config = Config(Path(stack.enter_context(tempfile.TemporaryDirectory())))
        if options.postgresql:
            cluster = stack.enter_context(Postgres(durable=True))
            config = Config(config.data, cluster.url(cluster.create()))
        engine = open_database(config)
        fill(engine, options.wearers, options.readings)
        engine.dispose()
        if missed := measure(config, options.wearers, options.seconds, options.workers):
            raise SystemExit(f"missed: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
