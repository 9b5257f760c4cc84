import pytest
from sqlalchemy import delete, update

from evaluation.rigs.browser import chromium
from evaluation.rigs.center import wait_for
from tests.support.staff import PASSWORD
from tests.support.ward import add_alarm
from wbs.center import _care
from wbs.center._store._tables import Command, SignIn

NOTE_TONES = """
window.tones = [];
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (when) { tones.push(this.frequency.value); start.call(this, when); };
"""


@pytest.mark.parametrize("backend", ["sqlite"])
@pytest.mark.usefixtures("accounts")
def test_the_board_updates_sounds_and_tells_when_it_is_blind(server, db):
    patient = _care.enroll(db, "setup", "<img src=x> A")
    _care.assign(db, "setup", _care.add_device(db, "setup", 7)[0], patient)
    low = add_alarm(db, patient, 1)
    with chromium() as browser:
        page, faults = browser.new_page(), []
        page.set_default_timeout(90_000)
        page.on("pageerror", lambda error: faults.append(error))
        page.add_init_script(NOTE_TONES)
        page.goto(server.url)
        page.fill("[name=name]", "cleo")
        page.fill("[name=password]", PASSWORD)
        page.press("[name=password]", "Enter")
        note = page.locator(f"#alarm-{low.id} [name=note]")
        note.click()
        page.keyboard.type("call")

        high = page.locator(f"#alarm-{add_alarm(db, patient, 3).id}")
        high.wait_for()
        page.keyboard.type("ed")
        assert note.input_value() == "called"
        assert page.locator(".alarm .badge").all_inner_texts() == ["High", "Low"]
        assert high.locator("a").inner_text() == "<img src=x> A"
        wait_for(lambda: 880 in page.evaluate("tones"))
        page.evaluate("tones = []")
        high.get_by_text("Acknowledge", exact=True).click()
        high.get_by_text("acknowledged by cleo").wait_for()
        wait_for(lambda: 440 in page.evaluate("tones"))
        page.locator(f"#alarm-{low.id} [name=resolve]").click()
        note.wait_for(state="detached")
        db.refresh(low)
        assert low.note == "cleo: called\n"

        with page.expect_popup() as opened:
            high.locator("a").click()
        record = opened.value
        record.set_default_timeout(90_000)
        record.get_by_text("Ask for a measurement").click()
        record.locator("[data-state=waiting]").wait_for()
        db.execute(update(Command).values(state="delivered"))
        db.commit()
        record.get_by_text("Delivered").wait_for()
        record.close()

        page.evaluate("tones = []")
        server.kill()
        page.locator("#lost").wait_for()
        wait_for(lambda: 660 in page.evaluate("tones"))
        high.locator("[name=note]").fill("kept")
        high.locator("[name=resolve]").click()
        page.get_by_text("Not saved: the server does not answer.").wait_for()
        assert high.locator("[name=note]").input_value() == "kept"
        server.start()
        page.locator("#lost").wait_for(state="hidden")

        db.execute(delete(SignIn))
        db.commit()
        page.locator("#signed-out").wait_for()
        assert page.title().startswith("NOT LIVE")
    assert not faults
