import re
import shutil
import subprocess
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

import wbs
from evaluation.rigs.browser import chromium
from evaluation.synthetic.wearer import simulate
from tests.support.ectopic import EVERYTHING, spelled
from tests.support.recordings import recording
from wbs.report import save
from wbs.report._holter import _periods
from wbs.report._paper import _path
from wbs.report._section import sections

FS = 250
LEADS, _ = spelled(EVERYTHING)
PX_PER_MM = 96 / 25.4


def ecg(leads, unit="mV"):
    return wbs.Recording([wbs.Signal(f"L{i}", "ecg", lead, unit, FS) for i, lead in enumerate(leads.T)])


def lines(signals):
    return {line.label: line for section in sections(wbs.analyze(signals)) for line in section.lines()}


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    with browser.new_page(offline=True) as page:
        yield page


def test_the_headlines_name_the_rhythm_and_the_counts():
    found = lines(ecg(LEADS))
    values = [found[label].value for label in ("Rhythm", "Ventricular", "Supraventricular", "Pauses")]
    assert values == ["Other", "18", "6", "1"]
    assert found["Ventricular"].detail.endswith("% of beats, 1 couplet, 2 runs")
    found = lines(ecg(np.random.default_rng(0).standard_normal((30 * FS, 1))))
    assert found["Rhythm"].value is found["Ectopic beats"].value is None


def test_variability_is_named_as_what_it_is():
    wearer = simulate(620, 100)
    assert re.fullmatch(r"whole recording; 5 min median \d+ ms", lines(recording(100, ecg=wearer.ecg))["SDNN"].detail)
    labels = set(lines(recording(100, ir=wearer.ir)))
    assert labels >= {"Pulse rate variability", "SDNN of pulses"}
    assert not labels & {"Variability", "SDNN", "Rhythm"}


@pytest.mark.parametrize(("unit", "gain"), [("mV", 1), ("uV", 1000)])
def test_a_printed_strip_is_true_to_size(page, tmp_path, unit, gain):
    page.goto(save(wbs.analyze(ecg(gain * LEADS, unit)), tmp_path).as_uri())
    page.emulate_media(media="print")
    strip = page.locator("#ecg-strips figure", has_text="Longest pause")
    sizes = strip.locator(".lead").evaluate_all(
        "leads => leads.map(l => [l.getBBox().width * l.getScreenCTM().a, l.getBBox().height * l.getScreenCTM().d])"
    )
    heights = 10 * np.ptp(LEADS[: 7 * FS], axis=0)
    np.testing.assert_allclose(np.array(sizes) / PX_PER_MM, np.column_stack([[175, 175], heights]), atol=0.4)
    assert "10 mm/mV" in strip.inner_text()
    couplet = page.locator("#ecg-strips figure", has_text="Fastest couplet")
    assert "NVVN" in "".join(couplet.locator(".letter").all_text_contents())


def test_counts_claim_no_scale(page, tmp_path):
    page.goto(save(wbs.analyze(ecg(400 * LEADS + 2048, "adu")), tmp_path).as_uri())
    text = page.inner_text("#ecg-strips")
    assert "L0, L1 is not a voltage" in text
    assert "mm/mV" not in text
    assert page.locator(".sheet .pulse").count() == 0


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext, of poppler-utils")
@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_paper_loses_no_row_and_does_not_shrink(page, tmp_path, paper):
    signals = replace(ecg(np.tile(LEADS, (20, 1))), start=datetime(2025, 3, 1, 22, 30))
    page.goto(save(wbs.analyze(signals), tmp_path).as_uri())
    rows = page.locator("#events tbody tr, #hourly tbody tr, #extremes tbody tr").all_inner_texts()
    assert len(rows) > 120
    on_screen = page.evaluate("document.querySelector('.trend .main-svg').clientWidth")
    page.pdf(path=tmp_path / "a.pdf", format=paper)

    def text(option):
        return subprocess.run(
            ["pdftotext", option, tmp_path / "a.pdf", "-"], capture_output=True, text=True, check=True
        ).stdout

    printed = "".join(text("-layout").split())
    assert [row for row in rows if "".join(row.split()) not in printed] == []
    # The letters on either side of a pause lie 25 mm apart for each second of the interval written between them.
    sheets = [
        re.findall(r'xMin="([\d.]+)" yMin="([\d.]+)"[^>]*>([^<]+)<', page)
        for page in text("-bbox").split("<page")
        if ">L1<" in page and ">mm/s<" in page
    ]
    words, x, y, pause = next((ws, *map(float, w)) for ws in sheets for w in ws if re.fullmatch(r"3[12]\d\d", w[2]))
    letters = np.sort([float(w[0]) for w in words if w[2] == "N" and abs(float(w[1]) - y) < 6])
    millimeters = (letters[letters > x][0] - letters[letters < x][-1]) * 25.4 / 72
    assert millimeters == pytest.approx(0.025 * pause, rel=0.005)
    page.wait_for_function(f"document.querySelector('.trend .main-svg').clientWidth === {on_screen}")


def test_no_box_scrolls_on_paper(page, tmp_path):
    page.goto(save(wbs.analyze(ecg(np.tile(LEADS, (4, 1)))), tmp_path).as_uri())
    scrolling = "all('main *').filter(element => /auto|scroll/.test(getComputedStyle(element).overflow)).length"
    assert page.evaluate(scrolling) > 2
    page.emulate_media(media="print")
    assert page.evaluate(scrolling) == 0


def test_many_hours_become_days():
    hours = np.repeat(wbs.analyze(ecg(LEADS)).tables["hourly"], 100)
    assert len(_periods(hours[:72])["rows"]) == 72
    days = _periods(hours)
    assert [(row[0], row[6]) for row in days["rows"]][3:] == [("Day 4", str(24 * 18)), ("Day 5", str(4 * 18))]
    assert days["all"][5] == "1,800"


def test_a_fast_lead_is_thinned_but_keeps_a_spike_and_a_gap():
    ups = np.zeros(4000)
    ups[1001], ups[2000:3000] = 10, np.nan
    before, _after = _path(ups, 4000).split("M0 0m")[1:]
    points = np.array(re.findall(r"-?\d+", before), int).reshape(-1, 2).cumsum(axis=0)
    assert len(points) <= 250
    assert points[points[:, 1].argmin()].tolist() == [313, -500]
