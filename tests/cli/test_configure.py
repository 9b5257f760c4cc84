"""`wbs configure` on real pseudo-terminals."""

import datetime
import errno
import tomllib

import pytest

from evaluation.rigs.terminals import simulated_port
from tests.support.captures import CaptureReader
from wbs import bp, link
from wbs._core.generated.bp import CalibratedRange
from wbs._core.generated.link import ClockChanged
from wbs.bp._profile import Equation, Reading
from wbs.cli import main
from wbs.link._capture._writer import CaptureWriter
from wbs.sim import VirtualDevice

PROFILE = bp.Profile(
    model="ln_pat",
    method="person",
    date=datetime.date(2020, 1, 1),
    delay=0.21,
    systolic=Equation(mmhg=121.3, per_delay=-80),
    diastolic=Equation(mmhg=79, per_delay=-40),
    readings=(Reading(systolic=110, diastolic=84), Reading(systolic=135, diastolic=72)),
)


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capsys):
    def configure(*options, status=0):
        code = main(["configure", "port", *options])
        printed = capsys.readouterr()
        assert code == status, printed.err
        return printed

    return configure


def written(path, text):
    path.write_text(f"format_version = 1\n{text}")
    return str(path)


def stored_in(path):
    return [f for entry in CaptureReader(path).read() for f in entry.batch.frames if f.stored]


def after_ten_minutes():
    """A ring that nobody has listened to, and its stored results. It no longer streams."""
    device = VirtualDevice("ring", fs=50)
    device.write(link.encode(link.SetSettings(streaming=False)))
    frames = link.Decoder().push(device.run(600)).frames
    return device, [f.message for f in frames if isinstance(f.message, link.DeviceStatus)][-1].pending


def test_only_what_is_stated_changes_and_it_outlasts_a_reboot(tmp_path, run):
    text = """clock = 2031-05-06T07:00:00Z
        schedule = { ecg_period_seconds = 3600, continuous = true }
        alarms.spo2_percent = 88.1
        limits.resting.spo2.normal = [93, 100]
        calibration.upright = [0, 0.98, 0.1]"""
    with simulated_port(tmp_path) as bench:
        run("--set", written(tmp_path / "a.toml", "limits.aerobic.pulse.normal = [60, 160]\nschedule.ecg_seconds = 20"))
        expected = tomllib.loads(run().out)
        printed = run("--set", written(tmp_path / "b.toml", text)).out
        with bench.paused() as terminal:
            terminal.device.reboot()
        rebooted = run().out
    assert (expected["schedule"]["ecg_seconds"], expected["limits"]["aerobic"]["pulse"]["normal"]) == (20, [60, 160])
    expected["schedule"] |= {"ecg_period_seconds": 3600, "continuous": True}
    expected["alarms"]["spo2_percent"] = 88.1
    expected["limits"]["resting"]["spo2"] |= {"l1": [92, 93], "normal": [93, 100]}
    expected["calibration"]["upright"] = [0, 0.98, 0.1]
    assert tomllib.loads(printed) == tomllib.loads(rebooted) == expected
    clock = datetime.datetime.fromisoformat(printed.splitlines()[0].split()[-1].rstrip("."))
    assert 0 <= (clock - datetime.datetime(2031, 5, 6, 7, tzinfo=datetime.UTC)).total_seconds() < 600
    assert rebooted.startswith("# The device's clock is not set.")


def test_a_limits_file_and_a_profile_are_set_and_what_is_printed_copies_a_device(tmp_path, run):
    PROFILE.save("me.toml")
    limits = written(tmp_path / "limits.toml", "resting.pulse.normal = [55.5, 100]")
    with simulated_port(tmp_path, "patch"):
        (tmp_path / "new.toml").write_text(new := run().out)
        printed = run("--profile", "me.toml", "--limits", limits)
        with link.connect("port") as connection:
            original = connection.settings()
    assert "days old" in printed.err
    assert original.limits.resting[3][3] == 55.5
    assert original.cuffless.systolic.mmhg == pytest.approx(121.3)
    assert original.cuffless.diastolic_range == CalibratedRange(72, 84)
    (tmp_path / "copy.toml").write_text(printed.out)
    with simulated_port(tmp_path, "patch"):
        run("--set", "copy.toml")
        with link.connect("port") as connection:
            assert connection.settings() == original
        assert tomllib.loads(run("--set", "new.toml").out) == tomllib.loads(new)


REFUSED = {
    "cuff_interval_seconds = 10": "refused cuff_interval_seconds: it is 0, or 300 or more",
    "cuff_interval_seconds = -1": "cuff_interval_seconds must be from 0",
    "schedule.optical_seconds = 2": "refused schedule",
    "schedule.ecg_seconds = 99999999999": "ecg_seconds must be from 0",
    "schedule.ekg_seconds = 30": "unknown key 'schedule.ekg_seconds'",
    "alarms.bradycardia_bpm = 500": "alarms.bradycardia_bpm must be from 20 to 100",
    "limits.resting.pulse.normal = [100, 60]": "limits.resting.pulse.normal (100 to 60) must ascend",
    "calibration.upright = [0, 0, 9.8]": "refused calibration.upright",
    "calibration.upright = [0, 0, 1e300]": "refused calibration.upright",
    "calibration.spo2_curve = [50, 25, 0, 0]": "refused calibration.spo2_curve",
    "calibration.cuffless.delay = 0.2": "calibration.cuffless needs model",
}


def test_a_refused_setting_leaves_the_device_as_it_was(tmp_path, run):
    with simulated_port(tmp_path):
        before = run().out
        for line, message in REFUSED.items():
            path = written(tmp_path / "bad.toml", f'clock = "now"\nstreaming = false\n{line}')
            error = run("--set", path, status=2).err
            assert message in error
            assert error.count("\n") == 1
        assert "clock must be" in run("--set", written(tmp_path / "a.toml", "clock = 1969-01-01"), status=2).err
        assert run().out == before


def test_upright_is_calibrated_only_on_a_still_wearer(tmp_path, run):
    with simulated_port(tmp_path, "cuff", speed=40) as bench:
        upright = tomllib.loads(run("--calibrate-upright").out)["calibration"]["upright"]
        assert sum(g * g for g in upright) == pytest.approx(1, abs=0.1)
        with bench.paused() as terminal:
            terminal.device.hold("acc", float("nan"))
        assert "did not stand still" in run("--calibrate-upright", status=2).err


def test_a_measurement_starts(tmp_path, run):
    with simulated_port(tmp_path, "wrist") as bench:
        run("--measure")
        with bench.paused() as terminal:
            terminal.device.write(link.encode(link.Download()))
            frames = link.Decoder().push(terminal.device.run(45)).frames
    assert any(isinstance(f.message, link.Vitals) and f.message.manual for f in frames)


def test_a_download_over_a_bad_line_keeps_every_result_once_and_dated(tmp_path, run):
    device, pending = after_ten_minutes()
    with simulated_port(tmp_path, device, speed=5, drop=0.001, garble=0.001):
        assert "None are left" in run("--download", "a.wbs").err
    frames = stored_in("a.wbs")
    assert sorted(frame.sequence for frame in frames) == list(range(len(frames)))
    assert len(frames) > pending >= 9
    assert any(isinstance(frame.message, ClockChanged) and frame.clock_ms for frame in frames)


def test_nothing_is_acknowledged_that_the_disk_has_not_taken(tmp_path, run, monkeypatch):
    def full(writer, sync=CaptureWriter.sync):
        if writer._wire:
            raise OSError(errno.ENOSPC, "No space left on device", str(writer.path))
        sync(writer)

    device, pending = after_ten_minutes()
    with simulated_port(tmp_path, device):
        with monkeypatch.context() as patch:
            patch.setattr(CaptureWriter, "sync", full)
            assert "No space left" in run("--download", "full.wbs", status=2).err
        run("--download", "a.wbs")
    assert {frame.sequence for frame in stored_in("a.wbs")} >= set(range(pending))
