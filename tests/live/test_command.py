import subprocess
import sys

import pytest

from evaluation.rigs.terminals import PATIENCE, simulated_port, wait_until
from tests.support.captures import CaptureReader
from tests.support.live import request
from wbs import bp
from wbs.link._capture._format import Mark

WBS = [sys.executable, "-m", "wbs"]


def test_a_reading_on_the_page_calibrates_the_patch_and_a_profile(tmp_path):
    capture, profile = tmp_path / "run.wbs", tmp_path / "wearer.toml"
    with simulated_port(tmp_path, "patch", speed=20) as bench:
        command = [*WBS, "record", bench.port, "--out", capture, "--live"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as recorder:
            try:
                url = recorder.stdout.readline().split()[-1]
                wait_until(lambda: sum(map(bool, request(url + "trends?span=60")[2]["ptt"])) > 26)
                assert request(url + "mark", {"text": "cuff on"})[0] == 200
                assert request(url + "reading", {"systolic": 141, "diastolic": 92})[2]["calibrated"]
                shown = wait_until(lambda: request(url + f"state?after={2**40}")[2]["values"]["systolic"])
            finally:
                recorder.terminate()
            assert recorder.wait(PATIENCE) == 0
    assert shown["value"] == pytest.approx(141, abs=3)
    assert [entry.text for entry in CaptureReader(capture).read() if isinstance(entry, Mark)] == ["cuff on"]

    subprocess.run([*WBS, "calibrate", capture, "--out", profile], check=True)
    found = bp.Profile.load(profile)
    assert (found.model, found.systolic.mmhg, found.diastolic.mmhg) == ("ln_ptt_sa", 141, 92)
