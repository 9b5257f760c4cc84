import numpy as np
import pytest

import wbs
from evaluation.rigs.browser import chromium
from evaluation.synthetic.wearer import simulate
from tests.support.recordings import recording
from wbs._apps.cohort._folder import share_plotly
from wbs.analysis._views import FEWEST_STRIPS
from wbs.report import save
from wbs.report._save import write_results

FS = 250
WEARER = simulate(120, FS)
VIEW = "document.querySelector('.waveform').layout.xaxis.range"


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a recording's report offline, and afterward checks that it asked for nothing and raised nothing."""
    faults, pages = [], []

    def visit(signals, title="Test", **device):
        url = save(wbs.analyze(signals), tmp_path, title=title).as_uri()
        page = browser.new_page(offline=True, **device)
        pages.append(page)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: request.url.startswith(("data:", "blob:", url)) or faults.append(request))
        page.goto(url)
        return page

    yield visit
    for page in pages:
        page.close()
    assert not faults


def test_a_report_that_shares_plotly_draws_and_says_when_it_is_missing(browser, tmp_path):
    script = share_plotly(tmp_path)
    report = write_results(wbs.analyze(recording(FS, ecg=WEARER.ecg)), tmp_path / "a", "A", f"../{script}")
    assert report.stat().st_size < 500_000
    with browser.new_page(offline=True) as page:
        page.goto(report.as_uri())
        page.wait_for_selector(".waveform .nsewdrag")
        assert page.is_hidden("#no-plotly")
        (tmp_path / script).unlink()
        page.reload()
        assert page.is_visible("#no-plotly")


def drag(page, plot, start, end):
    area = page.locator(f"{plot} .nsewdrag").first
    area.scroll_into_view_if_needed()
    box = area.bounding_box()
    page.mouse.move(box["x"] + start * box["width"], box["y"] + 20)
    page.mouse.down()
    page.mouse.move(box["x"] + end * box["width"], box["y"] + 20, steps=3)
    page.mouse.up()


def test_beats_are_marked_and_the_waveform_moves(visit):
    page = visit(recording(FS, ecg=WEARER.ecg, ir=WEARER.ir))
    assert "70 bpm" in page.inner_text(".cards")
    marks = page.evaluate("document.querySelector('.waveform').data[1]")
    np.testing.assert_allclose(marks["x"][:10], WEARER.beat_times[:10], atol=0.01)
    assert min(marks["y"]) > 0.8
    page.click("#closer")
    page.click("#later")
    assert page.evaluate(VIEW) == pytest.approx([6.5, 11.5])
    page.locator(".trend .nsewdrag").first.click(force=True)
    page.wait_for_function(f"{VIEW}[0] > 45")
    assert page.evaluate(VIEW)[1] < 75

    start = page.evaluate(VIEW)[0]
    drag(page, ".waveform", 0.7, 0.3)
    page.wait_for_function(f"Math.abs({VIEW}[0] - {start + 2}) < 0.1")
    drag(page, ".trend", 0.25, 0.5)
    page.wait_for_function("Math.abs(document.querySelector('#quality').layout.xaxis.range[1] - 60) < 1")


def test_the_quality_bar_tells_noise_from_silence(visit):
    ecg = WEARER.ecg.copy()
    ecg[40 * FS : 60 * FS] = np.random.default_rng(0).normal(0, 0.5, 20 * FS)
    ecg[60 * FS : 80 * FS] = np.nan
    states = visit(recording(FS, ecg=ecg)).evaluate("document.querySelector('#quality').data[0].text[0]")
    assert [states[second // 2] for second in (20, 50, 70, 100)] == ["trusted", "doubtful", "no signal", "trusted"]


def test_a_long_recording_on_a_phone(visit):
    page = visit(
        recording(FS, ecg=np.tile(WEARER.ecg, 60)),
        viewport={"width": 360, "height": 740},
        is_mobile=True,
        has_touch=True,
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.evaluate("document.querySelector('.waveform').layout.dragmode") is False  # so that a swipe scrolls
    assert page.locator(".overview svg").count() > 0
    assert page.locator("#places option:not([hidden])").count() == FEWEST_STRIPS
    page.select_option("#places", index=FEWEST_STRIPS)
    assert page.evaluate(VIEW)[0] > 6900


def test_text_from_a_file_stays_text_and_noise_shows_no_number(visit):
    name = "</script><b id='made'>{{ 7 * 7 }}"
    noise = np.random.default_rng(0).standard_normal(30 * FS)
    page = visit(wbs.Recording([wbs.Signal(name, "ecg", noise, name, FS)]), title=name)
    assert page.inner_text("h1") == name
    assert page.locator("#made").count() == 0
    assert page.locator(".cards div", has_text="Heart rate").first.locator(".value").inner_text() == "No reading"
    assert page.locator(".trend").count() == 0


@pytest.mark.parametrize(
    ("signal", "plot"),
    [
        (wbs.Signal("SYS", "sbp", [120, 130], times=[0, 7200]), ".trend"),
        (wbs.Signal("ECG", "ecg", [], fs=FS), ".waveform"),
    ],
    ids=["readings only", "no samples"],
)
def test_sparse_recordings_draw(visit, signal, plot):
    assert visit(wbs.Recording([signal])).locator(f"{plot} svg").count() > 0


def test_a_click_on_an_event_opens_its_waveform(visit):
    scenario = wbs.sim.Scenario(240, (wbs.sim.Change(120, rhythm="atrial_fibrillation", bpm=90),))
    page = visit(recording(FS, ecg=wbs.sim.Wearer(scenario, FS).step(240 * FS, "ecg")["ecg"]))
    onset_in_view = f"{VIEW}[0] < 121 && {VIEW}[1] > 121"
    page.locator("#events tr", has_text="Irregular rhythm").get_by_role("button").click()
    assert page.evaluate(onset_in_view)
    page.select_option("#places", index=1)
    assert not page.evaluate(onset_in_view)
    page.locator("#timeline .scatterlayer .point").first.click(force=True)
    page.wait_for_function(onset_in_view)
