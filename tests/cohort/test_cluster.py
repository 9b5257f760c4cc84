"""On a real Dask cluster on the loopback interface."""

import logging
import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from distributed import Client, LocalCluster

from evaluation.rigs.center import wait_for
from tests.support.cohorts import hang_at, set_trap, statuses, table
from wbs._apps.cohort import _cluster
from wbs.cli import main

HOST = "127.0.0.1"
# No dashboard, and the plain HTTP server that Dask always starts stays on the loopback interface too.
WORKER = f"""
import asyncio, sys, distributed
async def work():
    async with distributed.Worker(
        sys.argv[1], nthreads=1, host="{HOST}", dashboard=False, dashboard_address="{HOST}:0", memory_limit=0
    ) as worker:
        await worker.finished()
asyncio.run(work())
"""


class Cluster:
    def __init__(self, scheduler, client):
        self.scheduler, self.client, self.workers = scheduler, client, []
        self.command = ["analyze", "study", "--scheduler", scheduler.scheduler_address]

    def add_worker(self):
        elsewhere = Path("elsewhere").absolute()
        elsewhere.mkdir(exist_ok=True)
        count = len(self.client.nthreads())
        command = [sys.executable, "-c", WORKER, self.scheduler.scheduler_address]
        self.workers.append(subprocess.Popen(command, cwd=elsewhere, env=os.environ | {"TMPDIR": str(elsewhere)}))
        self.client.wait_for_workers(count + 1)


@pytest.fixture
def cluster():
    options = {"host": HOST, "protocol": "tcp", "dashboard_address": f"{HOST}:0", "scheduler_port": 0}
    with (
        LocalCluster(n_workers=0, scheduler_kwargs={"dashboard": False}, **options) as scheduler,
        Client(scheduler, set_as_default=False) as client,
    ):
        cluster = Cluster(scheduler, client)
        yield cluster
        for worker in cluster.workers:
            worker.kill()
            worker.wait()


def refusal(command, capsys):
    assert main(command) == 2
    out, err = capsys.readouterr()
    assert not out
    return err.splitlines()[-1]


def test_a_worker_killed_midway_loses_nothing_and_a_deadly_file_kills_no_worker(study, cluster):
    cluster.add_worker()
    cluster.add_worker()
    set_trap(study / "b.csv", "kill parent")
    set_trap(study / "c.csv", "die")
    assert main(cluster.command) == 1
    assert statuses() == {"a": "done", "b": "done", "c": "failed"}
    assert "was killed" in table()["c"]["error"]
    assert len(cluster.client.nthreads()) == 1

    (study / ".c.csv.trap").unlink()
    assert main(cluster.command) == 0
    assert [round(float(row["heart_rate"])) for row in table().values()] == [60, 75, 90]
    assert main(["analyze", "study/b.csv", "--out", "alone"]) == 0
    assert Path("study-wbs/results/b/beats.csv").read_bytes() == Path("alone/beats.csv").read_bytes()


def test_the_work_ends_with_the_command(study, cluster):
    cluster.add_worker()
    pipe = hang_at(study / "a.csv")
    with subprocess.Popen([sys.executable, "-m", "wbs", *cluster.command]) as command, pipe.open() as analysis:
        command.kill()
        assert analysis.read() == "hanging\n"
    assert cluster.workers[0].poll() is None


def test_an_unfit_worker_is_named(cluster, capsys):
    cluster.add_worker()
    (address,) = cluster.client.nthreads()
    assert "no Dask scheduler answers" in refusal([*cluster.command[:-1], address], capsys)
    for sabotage, message in [
        ("import os; os.access = lambda *_: False", f"cannot read {Path('study/a.csv').absolute()}"),
        ("import wbs; wbs.__version__ = '0.0.1'", "has wbs 0.0.1; install wbs-biosensors=="),
        ("import sys; sys.modules['wbs'] = None", "cannot import wbs"),
        ("import distributed; distributed.versions.get_system_info = lambda: {'python': '3.9.1'}", "has Python 3.9;"),
    ]:
        cluster.client.run(exec, sabotage, {})
        line = refusal(cluster.command, capsys)
        assert line.startswith(f"wbs: the worker {address} ")
        assert message in line


def test_no_workers(cluster, capsys, monkeypatch):
    monkeypatch.setattr(_cluster, "_NO_WORKERS_SECONDS", 0)
    monkeypatch.setattr(_cluster, "_CENSUS_SECONDS", 0)
    assert "no workers; start one with `dask worker tcp://" in refusal(cluster.command, capsys)
    assert set(statuses().values()) == {"pending"}


def test_a_lost_scheduler(cluster, capsys, caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("distributed.client"), "handlers", [caplog.handler])
    monkeypatch.setattr(_cluster, "_CENSUS_SECONDS", 1e9)
    waiting = _cluster._while_there_are_workers

    def lose_it(*arguments):
        cluster.client.close()
        cluster.scheduler.close()
        return waiting(*arguments)

    monkeypatch.setattr(_cluster, "_while_there_are_workers", lose_it)
    assert "was lost" in refusal(cluster.command, capsys)
    assert not [record for record in caplog.records if record.name == "distributed.client" and record.exc_info]


def test_a_restarted_cluster(cluster, capsys, monkeypatch):
    waiting = _cluster._while_there_are_workers

    def restart(*arguments):
        wait_for(lambda: len(cluster.scheduler.scheduler.tasks) == 3)
        cluster.client.restart()
        return waiting(*arguments)

    monkeypatch.setattr(_cluster, "_while_there_are_workers", restart)
    assert "restarted the cluster" in refusal(cluster.command, capsys)


def test_no_scheduler(capsys, monkeypatch):
    monkeypatch.setattr(_cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind((HOST, 0))
        command = ["analyze", "study", "--scheduler", f"tcp://{HOST}:{ours.getsockname()[1]}"]
        assert "no Dask scheduler answers" in refusal(command, capsys)
        ours.listen()  # and never says a word
        assert "no Dask scheduler answers" in refusal(command, capsys)
        for address in ("", f"tcp://{HOST}:port", f"pigeon://{HOST}"):
            assert "tcp://HOST:PORT" in refusal([*command[:-1], address], capsys)
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert "wbs-biosensors[cluster]" in refusal(command, capsys)
