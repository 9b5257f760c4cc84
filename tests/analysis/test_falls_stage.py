import json

import numpy as np
import pytest

import wbs
from evaluation.synthetic.fall import fall
from tests.support.recordings import recording, write_csv
from wbs.cli import main

FS = 50


@pytest.mark.parametrize("site", ["wrist", "trunk"])
def test_a_fall_is_a_row_and_an_event(site):
    acc = fall(FS, at=20, seconds=40, peak=3)
    analysis = wbs.analyze(recording(FS, acc=acc), site=site)
    assert analysis.summary["falls"] == {"count": 1, "site": site}
    assert analysis.tables["falls"].tolist() == wbs.motion.detect_falls(acc, FS, site=site).tolist()
    assert (20, 20, "fall", "", "impact of 3.0 g") in analysis.tables["events"].tolist()


def test_no_fall_differs_from_no_signal_and_from_too_few_axes():
    still = fall(FS, at=100, seconds=40)
    assert wbs.analyze(recording(FS, acc=still)).summary["falls"]["count"] == 0
    assert wbs.analyze(recording(FS, acc=np.full_like(still, np.nan))).summary["falls"]["count"] is None
    assert "falls" not in wbs.analyze(recording(FS, acc=still[:, :2])).summary


def test_the_command_takes_the_site(tmp_path, capsys):
    x, y, z = fall(FS, at=20, seconds=40).T
    file, out = write_csv(tmp_path / "worn.csv", FS, acc_x=x, acc_y=y, acc_z=z), tmp_path / "out"
    assert main(["analyze", str(file), "--out", str(out), "--site", "trunk", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["falls"] == {"count": 1, "site": "trunk"}
    assert "impact up to 5.0 g; judged as worn on the trunk" in (out / "report.html").read_text()
    assert main(["analyze", str(file), "--out", str(out), "--site", "ankle"]) == 2
    assert "'wrist' or 'trunk'" in capsys.readouterr().err
