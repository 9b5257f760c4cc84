"""`wbs configure` against the firmware's image."""

import tomllib

from tests.support.captures import CaptureReader
from tests.support.emulated_device import plugged_in, traced
from wbs._core.generated.link import ClockChanged
from wbs.cli import main


def test_the_image_takes_settings_refuses_others_and_gives_up_its_results(tmp_path, capsys):
    good, bad, capture = tmp_path / "good.toml", tmp_path / "bad.toml", tmp_path / "a.wbs"
    good.write_text("format_version = 1\nalarms.spo2_percent = 85")
    bad.write_text("format_version = 1\nalarms.spo2_percent = 70\ncuff_interval_seconds = 1")
    with plugged_in(traced("ring", 120)) as plugged:
        assert main(["configure", plugged.port, "--set", str(good)]) == 0
        assert main(["configure", plugged.port, "--set", str(bad)]) == 2
        assert "refused cuff_interval_seconds" in capsys.readouterr().err
        assert main(["configure", plugged.port, "--set-clock", "--measure", "--download", str(capture)]) == 0
    printed = capsys.readouterr().out
    assert printed.startswith("# The device's clock reads 2")
    assert tomllib.loads(printed)["alarms"]["spo2_percent"] == 85
    frames = [frame for entry in CaptureReader(capture).read() for frame in entry.batch.frames]
    assert sum(isinstance(frame.message, ClockChanged) for frame in frames) == 2
