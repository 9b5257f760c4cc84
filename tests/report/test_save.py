import base64
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import wbs
from evaluation.synthetic.wearer import simulate
from tests.support.recordings import recording
from wbs.report import save
from wbs.report._html import _MAX_TREND_POINTS, _series
from wbs.report._section import Series, duration_text

WEARER = simulate(30, 125)


def test_the_files_hold_the_analysis(tmp_path):
    analysis = wbs.analyze(recording(125, ecg=WEARER.ecg))
    assert save(analysis, tmp_path / "new") == tmp_path / "new" / "report.html"
    assert json.loads((tmp_path / "new" / "summary.json").read_text()) == analysis.summary
    for name, table in analysis.tables.items():
        expected = pd.DataFrame(table).replace("", np.nan)  # as pandas reads an empty cell
        written = pd.read_csv(tmp_path / "new" / f"{name}.csv")
        pd.testing.assert_frame_equal(written, expected, check_dtype=False, atol=1e-6)


def test_only_an_earlier_runs_tables_are_removed(tmp_path):
    (tmp_path / "diary.csv").write_text("mine")
    save(wbs.analyze(recording(125, ecg=WEARER.ecg)), tmp_path)
    save(wbs.analyze(recording(125, ir=WEARER.ir)), tmp_path)
    left = {path.stem for path in tmp_path.glob("*.csv")}
    assert left >= {"diary", "heart_rate", "pulses"}
    assert "beats" not in left


def test_a_failed_write_leaves_the_old_files(tmp_path, monkeypatch):
    def full_disk(self, target):
        raise OSError(28, "No space left on device")

    save(wbs.analyze(recording(125, ecg=WEARER.ecg)), tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    monkeypatch.setattr(Path, "replace", full_disk)
    with pytest.raises(OSError, match="No space"):
        save(wbs.analyze(recording(125, ecg=WEARER.ecg[:2000])), tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_long_trend_is_thinned_but_keeps_a_brief_dip():
    values = np.full(100_001, 97.0)
    values[54_321], values[:500] = 80, np.nan
    packed = _series(Series("", "", np.arange(len(values), dtype=float), values))
    kept = np.frombuffer(base64.b64decode(packed["y"]), "<f4")
    assert len(kept) <= _MAX_TREND_POINTS
    assert np.nanmin(kept) == 80
    assert np.isnan(kept[0])


def test_durations():
    assert [duration_text(s) for s in (0, 8.25, 61, 1200, 3599.9, 90060)] == [
        "0 s",
        "8.25 s",
        "1 min 1 s",
        "20 min",
        "1 h",
        "25 h 1 min",
    ]
