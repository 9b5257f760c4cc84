import os
import signal
import subprocess
import sys
import threading
import time
import tty
from contextlib import contextmanager

import pytest

from evaluation.rigs.terminals import PATIENCE, simulated_port, wait_until
from tests.support.captures import CaptureReader, Received
from tests.support.emulated_device import plugged_in, traced
from wbs import link, sim
from wbs._core.generated.link import ClockChanged
from wbs.cli._main import main
from wbs.link._status import Status


def batches(path):
    return [entry.batch for entry in CaptureReader(path).read() if isinstance(entry, Received)]


def frames(path, kind):
    return [frame for batch in batches(path) for frame in batch.frames if isinstance(frame.message, kind)]


def rows(found):
    return {i: row for batch in found for run in batch.samples for i, row in enumerate(run.counts.tolist(), run.first)}


@contextmanager
def recording(*arguments, **options):
    with link.Recorder(*arguments, **options) as recorder:
        thread = threading.Thread(target=recorder.run)
        thread.start()
        try:
            yield recorder
        finally:
            recorder.stop()
            thread.join()


def test_it_sets_the_clock_and_fetches_what_is_stored_after_an_unplug_and_a_reboot(tmp_path):
    device, path, notes = sim.VirtualDevice("ring"), tmp_path / "run.wbs", []
    device.run(130)
    with (
        simulated_port(tmp_path, device, speed=10) as bench,
        recording(bench.port, path, warn=notes.append) as recorder,
    ):
        status = recorder.status
        wait_until(lambda: status.results >= 2 and status.device and status.device.pending == 0)
        with bench.paused() as terminal:
            terminal.unplug()
            device.reboot()
        wait_until(lambda: "unplugged" in str(status))
        with bench.paused() as terminal:
            terminal.plug()
        wait_until(lambda: 2 in {frame.boot for frame in frames(path, ClockChanged)} and "HR" in str(status))
    assert "waiting for it" in notes[0]
    assert notes[1:] == ["the port is back"]
    assert any(frame.stored and frame.time_ms < 130_000 for frame in frames(path, link.Vitals))
    assert abs(frames(path, ClockChanged)[-1].unix_ms / 1000 - time.time()) < PATIENCE


def test_other_threads_mark_command_and_observe(tmp_path):
    path, seen, notes = tmp_path / "run.wbs", [], []
    with simulated_port(tmp_path, speed=10) as bench, recording(bench.port, path, warn=notes.append) as recorder:
        recorder.observe(lambda _: 1 / 0)
        recorder.observe(seen.append)
        recorder.mark("stood up")
        recorder.cuff_reading(120, 80)
        mark, cuff = (entry for entry in CaptureReader(path).read() if not isinstance(entry, Received))
        assert (mark.text, cuff.systolic, cuff.diastolic) == ("stood up", 120, 80)
        assert recorder.submit(link.Measure(), timeout=PATIENCE).result().outcome == "done"
        wait_until(lambda: len(rows(list(seen))) > 200)
    assert rows(seen).items() <= rows(batches(path)).items()
    assert len(notes) == 1
    assert "ZeroDivisionError" in notes[0]
    with pytest.raises(ValueError, match="has ended"):
        recorder.mark()


def test_it_records_the_firmware_under_qemu(tmp_path):
    trace, path = traced("ring", 120), tmp_path / "run.wbs"
    with plugged_in(trace, speed=5) as plugged, link.Recorder(plugged.port, path) as recorder:
        status = recorder.status

        def is_done():
            recorder.run(0.1)
            return status.vitals and status.results and status.device and status.device.pending == 0

        wait_until(is_done)
    recorded, sent = rows(batches(path)), link.Decoder().push(trace.sent)
    assert len(recorded) > 500
    assert recorded.items() <= rows([sent]).items()
    assert frames(path, ClockChanged)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_command_cleanly(tmp_path, ending):
    path = tmp_path / "run.wbs"
    with simulated_port(tmp_path, speed=10) as bench:
        command = [sys.executable, "-m", "wbs", "record", bench.port, "--out", path]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
            try:
                wait_until(lambda: path.exists() and len(frames(path, link.Vitals)) > 2)
                process.send_signal(ending)
                out, err = process.communicate(timeout=PATIENCE)
            finally:
                process.kill()
    assert process.returncode == 0
    assert out.startswith(f"Saved {len(rows(batches(path))):,} samples")
    assert all(word in err.splitlines()[-1] for word in ("HR", "SpO2", "quality", "lost"))


def test_lines_come_through_a_terminal_and_nothing_goes_back(tmp_path):
    path, (master, slave) = tmp_path / "run.wbs", os.openpty()
    tty.setraw(slave)
    with os.fdopen(master, "r+b", 0) as board, os.fdopen(slave, "rb", 0):
        with recording(os.ttyname(slave), path, lines="red,ir", fs=100) as recorder:
            board.write(b"Ready\r\n" + b"".join(b"IR:%d Red:%d\r\n" % (-n, n) for n in range(100)))
            wait_until(lambda: recorder.status.samples == 100)
            with pytest.raises(ValueError, match="no commands"):
                recorder.submit(link.Measure())
        os.set_blocking(master, False)
        assert board.read(1) is None
    assert list(rows(batches(path)).values()) == [[n, -n] for n in range(100)]


def test_without_a_port_it_lists_them(monkeypatch, capsys):
    monkeypatch.setattr("wbs.link._internal.ports", lambda: {"COM3": "Arduino\x1b Uno"})
    assert main(["record"]) == 0
    assert capsys.readouterr().out == "COM3  Arduino  Uno\n"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "there is no port"),
        ("--lines ecg", "--fs 250"),
        ("--fs 250", "goes with --lines"),
        ("--lines eeg --fs 250", "no signal 'eeg'"),
        ("--lines ecg,ecg --fs 250", "twice"),
        ("--lines _ --fs 250", "from 1 to 8"),
        ("--lines ecg --fs 10", "50"),
        ("--lines ppg --fs nan", "sampling rate"),
        ("--seconds 0", "above 0"),
    ],
)
def test_a_mistake_gets_one_line_and_leaves_no_file(tmp_path, capsys, options, cause):
    assert main(["record", str(tmp_path / "port"), "--out", str(tmp_path / "run.wbs"), *options.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert not list(tmp_path.iterdir())


def test_another_file_is_left_alone_and_the_port_is_freed(tmp_path):
    (path := tmp_path / "notes.txt").write_text("mine")
    with simulated_port(tmp_path) as bench:
        with pytest.raises(ValueError, match="not a capture"):
            link.Recorder(bench.port, path)
        with link.Recorder(bench.port, tmp_path / "run.wbs") as recorder:
            assert next(iter(recorder)).source == 1
    assert path.read_text() == "mine"


def test_the_status_line_shows_only_what_is_trusted_and_current():
    status = Status()

    def shown(message, time_ms, boot=2, **header):
        wire = link.encode(message, source=1, boot=boot, time_ms=time_ms, **header)
        status._take(link.Decoder().push(wire), time.monotonic())
        return str(status)

    def vitals(bpm, quality=0.9):
        return link.Vitals(heart_rate=bpm, heart_rate_quality=quality, taken=("ecg",))

    assert "HR 70  quality 0.90  lost 0" in shown(vitals(70), 10_000)
    assert "HR 70" in shown(vitals(99), 5_000, stored=True)
    assert "HR 70" in shown(vitals(99), 50_000, boot=1, stored=True)
    assert "s ago" in shown(link.DeviceStatus(kind="wrist"), 70_000)
    assert "no reading" in shown(vitals(70, quality=0.4), 72_000)
    fall = link.Alarm(kind="fall", priority="high", reason="still_after_fall", raised=True)
    assert "ALARM fall" in shown(fall, 73_000, stored=True, sequence=5)
    assert "ALARM" not in shown(
        link.Alarm(kind="fall", priority="high", reason="resolved", raised=False), 74_000, stored=True, sequence=7
    )
    assert "ALARM" not in shown(fall, 73_500, stored=True, sequence=6)
    assert "no reading yet" in shown(link.DeviceStatus(kind="wrist"), 0, boot=3)
