"""`wbs simulate --port`."""

import subprocess
import sys

import numpy as np
import pytest

from evaluation.rigs.terminals import PATIENCE, simulated_port
from wbs import link
from wbs.cli import main
from wbs.sim._internal.terminal import Terminal


def test_it_answers_one_host_after_another_and_removes_its_link(tmp_path):
    port = tmp_path / "port"
    command = [sys.executable, "-m", "wbs", "simulate", "patch", "--port", port, "--speed", "5", "--garble", "1e-4"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert "patch is at" in process.stdout.readline()
            with link.connect(port) as connection:
                connection.send(link.SetSettings(streaming=False), timeout=PATIENCE)
            with link.connect(port) as connection:
                assert not connection.settings(timeout=PATIENCE).streaming
        finally:
            process.terminate()
    assert process.returncode == 0
    assert not port.is_symlink()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "either --out FILE or --port PATH"),
        (["--port", "p", "--out", "a.csv"], "either --out FILE or --port PATH"),
        (["--out", "a.csv", "--speed", "2"], "go with --port"),
        (["--port", "p", "--speed", "nan"], "speed must be above 0"),
        (["--port", "p", "--drop", "5"], "from 0 to 1"),
        (["--port", "mine"], "exists already"),
        (["--port", "absent/p"], "cannot make a port"),
    ],
)
def test_a_mistake_gets_one_line_and_no_file_is_touched(options, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine").write_text("kept")
    assert main(["simulate", "ring", *options]) == 2
    assert message in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]


def test_it_takes_over_the_link_of_a_killed_simulator_but_not_of_a_running_one(tmp_path, capsys):
    (tmp_path / "port").symlink_to("/dev/pts/999999")
    with simulated_port(tmp_path) as bench:
        assert main(["simulate", "ring", "--port", bench.port]) == 2
        assert "exists already" in capsys.readouterr().err
        with link.connect(bench.port) as connection:
            assert connection.settings().streaming


def test_the_stated_shares_of_bytes_are_dropped_and_garbled():
    damaged = np.frombuffer(Terminal(None, None, drop=0.1, garble=0.2)._damaged(bytes(100_000)), np.uint8)
    assert (len(damaged), np.mean(damaged != 0)) == pytest.approx((90_000, 0.2), rel=0.03)


def test_runs_differ_in_their_boot_count(tmp_path, monkeypatch):
    seen = set()

    def listen(terminal):
        seen.update((frame.source, frame.boot) for frame in link.Decoder().push(terminal.device.run(6)).frames)

    monkeypatch.setattr("wbs.cli._simulate._serve", listen)
    for _ in range(3):
        assert main(["simulate", "ring", "--port", str(tmp_path / "port"), "--device-id", "7"]) == 0
    assert {source for source, _ in seen} == {7}
    assert len(seen) > 1
