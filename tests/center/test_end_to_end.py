"""Nothing stands in: the wrist firmware, a serial port, `wbs record`, `wbs center serve` and a browser."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager

import pytest
from sqlalchemy import select

from evaluation.rigs.browser import chromium
from evaluation.rigs.terminals import simulated_port, wait_until
from wbs import link
from wbs.center import _care
from wbs.center._access._accounts import add_user
from wbs.center._internal import demo as _demo
from wbs.center._store._tables import Alarm, Command
from wbs.link._messages import default_settings
from wbs.sim import VirtualDevice

PASSWORD, PATIENCE_MS = "a password for this test", 120_000
PULSE, NORMAL_UP_TO = 3, 4  # a row and a column of the limits


@contextmanager
def running(*arguments, **options):
    with subprocess.Popen([sys.executable, "-m", "wbs", *arguments], text=True, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
    assert process.returncode == 0


@contextmanager
def signed_in(url, name, password):
    with chromium() as browser:
        page = browser.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.goto(url)
        page.get_by_label("Name").fill(name)
        page.get_by_label("Password").fill(password)
        page.get_by_role("button", name="Sign in").click()
        page.get_by_role("heading", name="Triage board").wait_for()
        yield page


@pytest.mark.parametrize("backend", ["sqlite"])
def test_an_emergency_reaches_the_board_and_a_new_limit_reaches_the_device(db, server, tmp_path):
    add_user(db, "nurse", PASSWORD)
    patient = _care.enroll(db, "nurse", "Test wearer")
    device, token = _care.add_device(db, "nurse", 41)
    _care.assign(db, "nurse", device, patient)
    db.commit()
    record = ["--out", tmp_path / "home.wbs", "--center", server.url]
    with (
        signed_in(server.url, "nurse", PASSWORD) as page,
        simulated_port(tmp_path, VirtualDevice("wrist", "asystole", device_id=41)) as bench,
    ):
        page.get_by_text("No open alarms").wait_for()
        with running("record", bench.port, *record, env=os.environ | {"WBS_CENTER_TOKEN": token}):
            wait_until(lambda: db.refresh(device) or device.kind == "wrist")
            with bench.paused() as terminal:
                terminal.speed = 30
            wait_until(lambda: terminal.device.time > 120)  # the heart stops
            with bench.paused() as terminal:
                terminal.speed = 3

            line = page.locator(".alarm.priority-high", has_text="Asystole")
            assert "Test wearer" in line.inner_text()
            line.get_by_label("Note").fill("Ambulance called")
            line.get_by_role("button", name="Acknowledge").click()
            line.get_by_text("acknowledged by nurse").wait_for()

            page.goto(f"{server.url}/patients/{patient.id}/limits")
            page.get_by_label("At rest, pulse: normal up to").fill("91")
            page.get_by_role("button", name="Save and send").click()
            wait_until(lambda: db.scalar(select(Command.state)) == "delivered")
            page.reload()
            assert "delivered" in page.locator("#commands").inner_text().lower()
        with link.connect(bench.port) as connection:
            limits = connection.settings(timeout=60).limits

    defaults = default_settings().limits
    assert limits.resting[PULSE][NORMAL_UP_TO] == 91 != defaults.resting[PULSE][NORMAL_UP_TO]
    assert limits.aerobic == defaults.aerobic
    (alarm,) = db.scalars(select(Alarm).where(Alarm.kind == "asystole"))
    assert (alarm.patient_id, alarm.acknowledged_by) == (patient.id, "nurse")
    assert "Ambulance called" in alarm.note
    assert b"Test wearer" not in (tmp_path / "home.wbs").read_bytes()


def test_the_demo_prints_a_sign_in_to_a_ward_and_keeps_nothing(tmp_path):
    with running("center", "demo", stdout=subprocess.PIPE, env=os.environ | {"TMPDIR": str(tmp_path)}) as demo:
        url, name, password = (demo.stdout.readline().split()[-1] for _ in range(3))
        assert re.fullmatch(r"http://127\.0\.0\.1:\d+", url)
        with signed_in(url, name, password) as page:
            page.goto(f"{url}/patients")
            names = page.get_by_role("link", name="Demo wearer").all_inner_texts()
            assert names == [f"Demo wearer {number}" for number in (1, 2, 3, 4)]
            page.get_by_role("link", name="Demo wearer 1").click()
            wait_until(lambda: page.reload() and re.search(r"\b6[5-7]\s*bpm", page.inner_text("main")))
    assert list(tmp_path.iterdir()) == []


def test_the_demos_third_wearer_deteriorates_within_two_minutes():
    device = _demo._device(3, _demo.WEARERS[2])
    assert device.urgency == "none"
    messages = [frame.message for frame in link.Decoder().push(device.run(110)).frames]
    assert [message.kind for message in messages if isinstance(message, link.Alarm)][:1] == ["low_spo2"]
    assert any(message.urgent for message in messages if isinstance(message, link.Alert))
