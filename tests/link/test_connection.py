"""`link.connect` on real pseudo-terminals."""

import errno
import os
import socket
import threading
import time

import pytest

from evaluation.rigs.terminals import PATIENCE, simulated_port
from wbs import link
from wbs.link import _port
from wbs.sim import VirtualDevice


def first(connection, wanted):
    deadline = time.monotonic() + PATIENCE
    for item in connection:
        if wanted(item):
            return item
        assert time.monotonic() < deadline
    raise AssertionError("the iteration ended")


def holding(kind):
    return lambda item: isinstance(item, link.Frame) and isinstance(item.message, kind)


def test_it_yields_results_and_samples_and_sets_the_clock(tmp_path):
    before = time.time()
    with simulated_port(tmp_path, speed=20) as bench, link.connect(bench.port) as connection:
        assert first(connection, lambda i: holding(link.Vitals)(i) and i.message.heart_rate > 0).message.heart_rate > 50
        run = first(connection, lambda item: isinstance(item, link.SampleRun) and item.description and item.clock_ms)
    assert run.values().shape[1] == 3
    assert before <= (run.clock_ms + run.time_ms) / 1000 < time.time() + 20 * PATIENCE


def test_it_comes_back_after_an_unplug_and_a_reboot_with_the_command_that_waited(tmp_path):
    with simulated_port(tmp_path, speed=10) as bench, link.connect(bench.port) as connection:
        first(connection, lambda item: item.clock_ms)
        with bench.paused() as terminal:
            terminal.unplug()
            terminal.device.reboot()
        with pytest.raises(TimeoutError, match=r"does not answer; (there is no port|.* was unplugged)"):
            connection.send(link.Measure(), timeout=0.1)
        answer = connection.submit(link.SetSettings(cuff_interval_seconds=900), timeout=PATIENCE)
        with bench.paused() as terminal:
            terminal.plug()
        first(connection, lambda item: item.boot == 2 and item.clock_ms and answer.done())
        assert (answer.result().outcome, connection.reconnections, connection.fault) == ("done", 1, "")
        assert connection.settings().cuff_interval_seconds == 900


def test_commands_get_through_a_bad_line(tmp_path):
    with simulated_port(tmp_path, speed=5, drop=1, garble=0.001) as bench, link.connect(bench.port) as connection:
        answer = connection.submit(link.SetSettings(cuff_interval_seconds=600), timeout=PATIENCE)
        assert connection.receive(0.2).raw == b""
        with bench.paused() as terminal:
            terminal.drop = 0.001
        first(connection, lambda _: answer.done() and connection.losses.bad_crc)
        assert connection.settings(timeout=PATIENCE).cuff_interval_seconds == 600


def test_nothing_is_lost_while_a_command_is_awaited(tmp_path):
    with simulated_port(tmp_path, speed=10) as bench, link.connect(bench.port) as connection:
        before = first(connection, lambda item: isinstance(item, link.SampleRun))
        for _ in range(5):
            connection.settings()
        after = first(connection, lambda item: isinstance(item, link.SampleRun))
    assert after.first == before.first + len(before.counts)


def test_a_command_that_is_not_done_raises(tmp_path):
    with simulated_port(tmp_path) as bench, link.connect(bench.port) as connection:
        with pytest.raises(ValueError, match="refused the setting cuff_interval_seconds; nothing has changed"):
            connection.send(link.SetSettings(cuff_interval_seconds=5))
        with pytest.raises(ValueError, match="does not support CalibrateUpright"):
            connection.send(link.CalibrateUpright())
        with pytest.raises(TypeError, match="not a command"):
            connection.submit(link.Vitals())
        abandoned = connection.submit(link.Measure())
    assert isinstance(abandoned.exception(0), ConnectionError)
    with pytest.raises(ValueError, match="is closed"):
        list(connection)


def test_a_url_gives_all_that_came_before_the_server_hung_up():
    sent, received = VirtualDevice("ring").run(3), b""

    def serve():
        with server.accept()[0] as client:
            client.recv(100)  # pyserial discards what comes while it opens
            client.sendall(sent)

    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(PATIENCE)
        thread = threading.Thread(target=serve)
        thread.start()
        with link.connect(f"socket://127.0.0.1:{server.getsockname()[1]}", set_clock=False) as connection:
            connection.submit(link.Download(), timeout=0)
            while not connection.fault:
                received += connection.receive(0.05).raw
        thread.join()
    assert received == sent


def test_a_url_probes_for_a_server_that_went_without_hanging_up():
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = _port.Port(f"socket://127.0.0.1:{server.getsockname()[1]}")
        with socket.socket(fileno=os.dup(port._serial.fileno())) as network:
            assert network.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
            assert network.getsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPINTVL) == 5
        port.close()


def test_what_a_full_loop_does_not_take_is_lost(monkeypatch):
    monkeypatch.setattr(_port, "_WRITE_SECONDS", 0.01)
    port = _port.Port("loop://", 100_000_000)
    port.write(bytes(5000))
    assert port.read(0) == bytes(4096)
    port.close()


def test_a_port_that_does_not_open_gets_its_cause_and_cure(tmp_path):
    (tmp_path / "file").touch()
    with simulated_port(tmp_path) as bench, link.connect(bench.port), socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        for port, message in {
            bench.port: "is busy; close the program",
            tmp_path / "absent": "there is no port .*; plug the device in",
            tmp_path / "file": "is not a serial port",
            tmp_path: "is not a serial port",
            "nonsense://": "a URL looks like",
            f"socket://127.0.0.1:{deaf.getsockname()[1]}": "nothing answers at .*start its server",
        }.items():
            with pytest.raises(ValueError, match=message):
                link.connect(port)


@pytest.mark.parametrize(("mode", "cure"), [(0o660, "usermod -aG"), (0o600, "ask its owner")])
def test_a_forbidden_port_gets_the_way_in(tmp_path, monkeypatch, mode, cure):
    def forbid(path, *_):  # nothing is forbidden to root, who may be running this
        raise PermissionError(errno.EACCES, "Permission denied", path)

    (port := tmp_path / "port").touch()
    port.chmod(mode)
    os.chown(port, -1, os.getgid() or 1)
    with monkeypatch.context() as patch:
        patch.setattr(os, "open", forbid)
        with pytest.raises(ValueError, match=f"you may not use .*{cure}"):
            link.connect(port)
