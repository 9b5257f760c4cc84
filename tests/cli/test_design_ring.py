import json
from pathlib import Path

import pytest

from evaluation.rigs.browser import chromium
from wbs.cli import main


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("wbs._apps.ring._page._MAP_SIZE", 12)


def test_summary_and_offline_page(capsys):
    assert main(["design", "ring", "--pad", "80"]) == 0
    out = capsys.readouterr().out
    assert "a pad of 80 mmHg" in out
    printed = next(line for line in out.splitlines() if "signal to artifact" in line)
    with chromium() as browser:
        page, errors = browser.new_page(offline=True), []
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(Path("ring.html").absolute().as_uri())
        page.wait_for_function("document.querySelectorAll('.hm image').length === 6")
        assert page.locator(".js-plotly-plot").count() == 12
        assert page.locator("tr").last.inner_text().split() == printed.split()
        assert not errors


def test_json_has_no_figure_for_a_ring_that_lifts_off(capsys):
    assert main(["design", "ring", "--push", "20", "--max-pressure", "30", "--out", "new/a.html", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["format_version"] == 1
    assert 20 <= result["best"]["resting_pressure_mmhg"] <= 30
    assert result["default"]["signal_to_artifact_db"] is None
    assert result["default"]["amplitude_percent"] == pytest.approx(0.362, abs=1e-3)
    assert Path("new/a.html").exists()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--push 10", "lifts the sensor off"),
        ("--push 0", "--push takes"),
        ("--twist nan", "--twist takes"),
        ("--pad -1", "--pad takes"),
        ("--max-pressure inf", "--max-pressure takes"),
        ("--out notes.txt", "--out takes"),
    ],
)
def test_mistakes_get_one_line(capsys, options, cause):
    assert main(["design", "ring", *options.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert not list(Path().iterdir())
