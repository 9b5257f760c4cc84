import json
from pathlib import Path

import pandas as pd
import pytest

import wbs
from wbs.cli import _simulate, main
from wbs.sim import Scenario, Wearer

# A file of format version 1, which must stay readable.
SHORT = """format_version = 1
seconds = 70
start = 2025-03-01T22:00:00
[[changes]]
at = 0
bpm = 64
"""


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("short.toml").write_text(SHORT)


@pytest.mark.parametrize(
    ("device", "out"), [("ring", "a.csv"), ("patch", "b/a.bdf"), ("wrist", "a.edf"), ("cuff", "a.CSV")]
)
def test_what_is_written_can_be_analyzed(device, out):
    assert main(["simulate", device, "--scenario", "short.toml", "--out", out]) == 0
    summary = wbs.analyze(out).summary
    assert (summary["cuff"]["pulse"] if device == "cuff" else summary["heart_rate"]) == pytest.approx(64, abs=1.5)
    assert summary["start"].startswith("2025-03-01T22:00:00")
    assert not summary["notes"]
    assert '"other"' not in json.dumps(summary["channels"])
    truth, beats = (pd.read_csv(Path(out).with_suffix(f".{name}.csv"), comment="#") for name in ("truth", "beats"))
    assert list(truth["bpm"]) == [64] * 70
    assert len(beats) == pytest.approx(70 * 64 / 60, abs=1.5)


def test_every_shipped_scenario_loads_and_is_in_the_help():
    for name in Scenario.shipped():
        assert Wearer(name, 50).scenario.description
        assert f" {name}" in _simulate._SCENARIO_HELP


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (SHORT, ["--scenario", "nap"], "one of asystole"),
        (SHORT, ["--out", "a.wav"], ".csv, .edf or .bdf"),
        (SHORT.replace("= 1\n", "= 2\n"), [], "upgrade wbs"),
        (SHORT.replace("70", "1e12"), [], "100 days"),
        (SHORT.replace("64", "0"), [], "bpm must be from 20 to 220"),
        (SHORT + "pulse = 3", [], "unknown key"),
        (SHORT + "rhythm = 'odd'", [], "'sinus'"),
        (SHORT + "systolic = 70", [], "above diastolic"),
        (SHORT + "[[changes]]\nat = 9\n[[changes]]\nat = 3", [], "in order"),
    ],
)
def test_a_mistake_gets_one_line_and_writes_nothing(capsys, text, options, message):
    Path("short.toml").write_text(text)
    assert main(["simulate", "ring", "--scenario", "short.toml", "--out", "a.csv", *options]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert [path.name for path in Path().iterdir()] == ["short.toml"]


def test_json_names_what_was_written(capsys):
    assert main(["simulate", "cuff", "--scenario", "short.toml", "--out", "a.csv", "--json"]) == 0
    written = json.loads(capsys.readouterr().out)
    assert written["recording"] == "a.csv"
    assert {written["truth"], written["beats"], "a.csv"} == {path.name for path in Path().glob("*.csv")}
