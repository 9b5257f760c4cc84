import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from evaluation.synthetic.wearer import simulate
from tests.support.recordings import write_csv
from wbs._signals import source as _source
from wbs.cli import _terminal, main

WEARER = simulate(30, 125, bpm=72)


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_csv(tmp_path / "rest.csv", 125, ecg=WEARER.ecg)
    write_csv(tmp_path / "beats.csv", 125, ecg=WEARER.ecg)
    np.savetxt("bare.txt", WEARER.ecg)
    Path("photo.png").write_bytes(b"\x89PNG\0\0")


def test_analyze_prints_a_summary_and_writes_the_results(capsys):
    assert main(["analyze", "rest.csv"]) == 0
    out, err = capsys.readouterr()
    assert "72 bpm" in out
    assert str(Path("rest-wbs/report.html")) in out
    assert not err
    names = {path.name for path in Path("rest-wbs").iterdir()}
    assert names >= {"report.html", "summary.json", "beats.csv", "heart_rate.csv", "variability.csv"}


@pytest.mark.parametrize("kind", ["ecg", "column 1=ecg"])
def test_a_bare_file_with_rate_and_kind(capsys, kind):
    assert main(["analyze", "bare.txt", "--fs", "125", "--kind", kind, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["heart_rate"] == pytest.approx(72, abs=0.5)


def test_progress_and_notes_stay_out_of_the_json(capsys, monkeypatch):
    monkeypatch.setattr(_terminal, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(_source, "_BLOCK_SAMPLES", 1)
    assert main(["analyze", "rest.csv", "--json", "--fs", "500", "--out", "a/b"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out) == json.loads(Path("a/b/summary.json").read_text())
    assert "Analyzing rest.csv: 33%" in err
    assert "in place of 500 Hz" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("analyze absent.edf", "absent.edf: no such file"),
        ("analyze photo.png", "unknown format"),
        ("analyze bare.txt", "--fs"),
        ("analyze bare.txt --fs 125", "--kind"),
        ("analyze bare.txt --fs 5 --kind ecg", "at 5 Hz"),
        ("analyze bare.txt --fs fast", "--fs"),
        ("analyze rest.csv --kind ecg --kind ppg", "NAME=KIND"),
        ("analyze rest.csv --out photo.png", "takes a folder"),
        ("analyze rest.csv --out photo.png/x", "Not a directory"),
        ("analyze beats.csv --out .", "would replace beats.csv"),
        ("analyze", "FILE"),
        ("analyse rest.csv", "analyse"),
    ],
)
def test_a_mistake_gets_one_line(capsys, arguments, message):
    assert main(arguments.split()) == 2
    out, err = capsys.readouterr()
    assert not out
    assert len(err.splitlines()) == 1
    assert message in err


def test_demo_prints_the_summary_that_it_saves(capsys):
    assert main(["demo", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == json.loads(Path("demo-wbs/summary.json").read_text())


def test_demo_finds_what_was_simulated(capsys):
    assert main(["demo", "--out", "d"]) == 0
    assert "Simulated wearer" in capsys.readouterr().out
    summary = json.loads(Path("d/summary.json").read_text())
    assert summary["heart_rate_max"] == pytest.approx(121, abs=3)
    assert summary["spo2"]["min"] == pytest.approx(90.5, abs=1.5)
    assert summary["motion"]["moving"] == pytest.approx(0.15, abs=0.02)


def test_version(capsys, monkeypatch):
    monkeypatch.setattr("importlib.metadata.version", {"wbs-biosensors": "1.2.3"}.get)
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == "wbs 1.2.3\n"


@pytest.mark.parametrize(("command", "mark"), [("analyze", "..."), ("convert", "..."), ("record", "PORT]")])
def test_usage_marks_a_repeated_or_optional_argument_once(capsys, command, mark):
    assert main([command, "--help"]) == 0
    usage = capsys.readouterr().out.splitlines()[0]
    assert usage.count(mark) == 1
    assert "[[" not in usage


def test_help_imports_nothing_heavy():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "wbs", "--help"], capture_output=True, text=True, check=True
    )
    assert "analyze" in run.stdout
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "pydantic", "pandas", "scipy", "plotly", "wfdb", "edfio", "jinja2"}
