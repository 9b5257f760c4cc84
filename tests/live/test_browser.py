import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from evaluation.rigs.browser import chromium
from evaluation.rigs.terminals import PATIENCE
from tests.support.live import Rig

INKED = """id => {
  const canvas = document.getElementById(id);
  const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
  const count = bgr => new Uint32Array(pixels.buffer).filter(pixel => (pixel & 0xffffff) == bgr).length;
  return {wave: count(0x6e4624), beats: count(0x6e9e2f)};
}"""
FROM_ELSEWHERE = """async url => {
  const outcome = promise => promise.then(() => "worked", () => "failed");
  const post = {method: "POST", body: '{"text": "from elsewhere"}'};
  const loaded = (tag, src) => new Promise((onload, onerror) =>
    document.body.append(Object.assign(document.createElement(tag), {src, onload, onerror})));
  await outcome(fetch(url + "mark", {...post, mode: "no-cors"}));
  await outcome(loaded("iframe", url));
  return [
    await outcome(fetch(url + "state?after=0")),
    await outcome(fetch(url + "mark", {...post, headers: {"Content-Type": "application/json"}})),
    await outcome(loaded("script", url + "lanes.js")),
  ];
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@contextmanager
def other_site(folder):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_a_session_on_a_phone(browser):
    rig, page = Rig("patch", "asystole"), browser.new_page(viewport={"width": 360, "height": 740})
    page.set_default_timeout(1000 * PATIENCE)
    errors, asked = [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: asked.append(request.url))
    with rig.page:
        rig.run(60)
        rig.page._monitor._clock = lambda heard=rig.page._monitor._heard: heard  # however slow the browser is
        page.goto(rig.page.url)
        page.wait_for_selector("#averaged:text-matches('^[0-9]+ beats')")
        page.wait_for_selector("#trends")
        assert 60 < int(page.inner_text("#heart_rate .value")) < 85
        assert 30 < int(page.inner_text("#ptt .value")) < int(page.inner_text("#pat .value")) < 400
        assert page.inner_text("#pressure .value") == page.inner_text("#spo2 .value") == "no reading"
        assert all(page.evaluate(INKED, name)["wave"] > 20 for name in ("waves", "average", "trends"))
        assert page.evaluate(INKED, "waves")["beats"] > 60

        text = "<img src=x> stood up " + "w" * 100
        page.fill("[name=text]", text)
        page.click("#mark button")
        page.wait_for_selector("#events td")
        assert page.inner_text("#events td:last-child") == text
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        page.fill("[name=systolic]", "141")
        page.fill("[name=diastolic]", "92")
        page.click("#reading button")
        page.wait_for_selector("#reply:has-text('is calibrated')")
        rig.run(4)
        page.wait_for_selector("#pressure .value:text-matches('^1(39|4.)/9.$')")
        assert rig.stored == [text, (141, 92)]

        rig.run(70)
        alarm = page.wait_for_selector("#banners .high:has-text('Asystole')")
        assert alarm.evaluate("alarm => getComputedStyle(alarm).backgroundColor") == "rgb(224, 49, 49)"
        rig.page._monitor._heard -= 5
        page.wait_for_selector("#banners .lost:has-text('Device lost')")
    page.wait_for_selector("#banners .lost:has-text('Recorder lost')")
    assert page.locator(".value.absent").count() == 5
    assert not errors
    assert all(url.startswith(rig.page.url) for url in asked)
    page.close()


def test_another_site_can_neither_read_nor_drive_it_even_with_the_secret(browser, tmp_path):
    rig, page = Rig(), browser.new_page()
    with rig.page, other_site(tmp_path) as url:
        page.goto(url)
        assert page.evaluate(FROM_ELSEWHERE, rig.page.url) == ["failed"] * 3
        assert page.frames[1].locator("#banners").count() == 0
    assert rig.stored == []
    page.close()
