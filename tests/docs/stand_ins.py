"""What an example would reach outside its folder, set up on loopback and pseudo-terminals."""

import os
import threading
import tty
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import pytest
from distributed import LocalCluster

from evaluation.rigs.center import Postgres, postgres_programs
from evaluation.rigs.terminals import simulated_port
from tests.docs.scratch import FS, body
from tests.support.cohorts import add_wearers
from tests.support.staff import PASSWORD
from wbs import link

SPEED = 20


def device(stack):
    return stack.enter_context(simulated_port(Path.cwd(), "wrist", speed=SPEED)).port


@contextmanager
def printing_board(signals):
    """The port of a board that prints these columns, for as long as they are read."""
    rows = zip(*(body()[name] for name in signals), strict=True)
    lines = [f"{','.join(f'{value:.3f}' for value in row)}\r\n".encode() for row in rows]
    master, slave = os.openpty()
    tty.setraw(slave)
    os.set_blocking(master, False)
    stop = threading.Event()

    def run():
        at = 0
        while not stop.wait(0.1):
            with suppress(BlockingIOError):
                os.write(master, b"".join(lines[at : at + FS // 10]))
                at = (at + FS // 10) % len(lines)

    thread = threading.Thread(target=run)
    thread.start()
    try:
        yield os.ttyname(slave)
    finally:
        stop.set()
        thread.join()
        os.close(master)
        os.close(slave)


def postgres(stack):
    if not postgres_programs():
        pytest.skip("needs PostgreSQL (on Debian: postgresql)")
    return stack.enter_context(Postgres())


def shared_folder():
    return str(add_wearers(Path("shared").absolute(), first=70))


def scheduler(stack):
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    workers = {"n_workers": 1, "threads_per_worker": 1, "processes": False, "memory_limit": 0}
    cluster = LocalCluster(scheduler_kwargs={"dashboard": False}, **options, **workers)
    return stack.enter_context(cluster).scheduler_address


@contextmanager
def as_admin(url):
    with httpx.Client(base_url=url, headers={"Accept": "application/json"}, trust_env=False, timeout=120) as center:
        token = center.post("/login", data={"name": "ada", "password": PASSWORD}).raise_for_status().json()["token"]
        center.headers["Authorization"] = f"Bearer {token}"
        yield center


def enroll(url, number):
    """What the staff do on the pages: a patient who wears that device, whose token goes into token.txt."""
    with as_admin(url) as center:
        patient = center.post("/api/v1/patients", json={"name": "Simulated wearer"}).raise_for_status().json()
        token = center.post("/api/v1/devices", json={"id": number}).raise_for_status().json()["token"]
        center.put(f"/api/v1/devices/{number}/patient", json={"patient_id": patient["id"]}).raise_for_status()
    Path("token.txt").write_text(token)


def enter_cuff_reading(port, capture):
    """What the wearer does on the live page: sit still for a minute, then enter a reading."""
    with link.Recorder(port, capture) as recorder:
        windows = 0
        for item in recorder:
            windows += isinstance(item, link.Frame) and isinstance(item.message, link.Vitals) and not item.stored
            if windows == 40:  # of 2 s each
                break
        recorder.cuff_reading(118, 76)
