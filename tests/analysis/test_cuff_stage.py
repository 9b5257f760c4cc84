import numpy as np
import pytest

import wbs
from evaluation.synthetic.cuff import measurement
from wbs.report import save
from wbs.sim._body._cuff import Arm

FS = 50


def analyze(cuff):
    return wbs.analyze(wbs.Recording([wbs.Signal("cuff", wbs.Kind.CUFF, cuff, "mmHg", FS)]))


def test_every_measurement_is_listed_and_drawn(tmp_path):
    parts = [measurement(Arm(130, 80), FS), measurement(Arm(), FS, above=-20), measurement(Arm(160, 95), FS)]
    analysis = analyze(np.concatenate(parts))
    table, summary = analysis.tables["cuff"], analysis.summary["cuff"]
    assert table["reason"].tolist() == ["", "underinflated", ""]
    assert table["systolic"][[0, 2]] == pytest.approx([130, 160], abs=8)
    assert (summary["measurements"], summary["count"]) == (3, 2)
    assert summary["systolic"] == pytest.approx(np.nanmean(table["systolic"]))
    beats = analysis.tables["cuff_envelope"]
    rows = table[beats["measurement"]]
    assert np.all((rows["start"] <= beats["time"]) & (beats["time"] <= rows["end"]))
    page = save(analysis, tmp_path).read_text()
    assert "Cuff envelope 3 of 3" in page
    assert "not inflated far enough" in page


def test_a_cuff_that_stays_empty_gives_a_note(tmp_path):
    analysis = analyze(np.zeros(1000))
    assert analysis.summary["cuff"]["systolic"] is None
    assert "mmHg" in analysis.summary["notes"][0]
    assert "no inflation found" in save(analysis, tmp_path).read_text()


def test_raw_cuff_pressure_gives_the_day_summary():
    cuff = np.concatenate([measurement(Arm(130, 80), FS), measurement(Arm(160, 95), FS)])
    awake = wbs.Signal("awake", wbs.Kind.AWAKE, np.ones(1), "", times=np.zeros(1))
    analysis = wbs.analyze(wbs.Recording([wbs.Signal("cuff", wbs.Kind.CUFF, cuff, "mmHg", FS), awake]))
    assert analysis.tables["ambulatory"]["systolic"] == pytest.approx(analysis.tables["cuff"]["systolic"])
