"""The simulated recordings whose results are among the fixtures. Between them, they give every kind of table."""

from datetime import datetime, timedelta

from tests.formats.fixtures import VERSION_1
from wbs.cli import main


def wbs(*arguments):
    return main([str(argument) for argument in arguments])


def write_diary(path):
    times = (datetime(2025, 3, 14, 9) + timedelta(minutes=30 * step) for step in range(49))
    rows = (f"{time},{'135,85' if 7 <= time.hour < 23 else '115,70'},{60 + time.hour},97\n" for time in times)
    path.parent.mkdir(exist_ok=True)
    path.write_text("time,sbp,dbp,heart_rate,spo2\n" + "".join(rows))


def analyze_device(device, folder, out):
    """The recording and its truth go into `folder`."""
    recording, readings = folder / f"{device}.csv", folder / "readings.csv"
    assert wbs("simulate", device, "--scenario", VERSION_1 / "scenario.toml", "--fs=100", "--out", recording) == 0
    readings.write_text("time (s),sbp,dbp\n60,118,76\n120,120,78\n")
    calibration = ["--profile", VERSION_1 / "profile.toml", "--cuff", readings] if device == "patch" else []
    return wbs("analyze", recording, "--out", out, "--upright=0,0,1", *calibration)
