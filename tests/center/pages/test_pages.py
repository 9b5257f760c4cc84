import html
import re
from dataclasses import asdict

import numpy as np
import pytest
from sqlalchemy import select

from tests.support.ectopic import spelled
from tests.support.ward import add_alarm, add_day, add_strip
from wbs import link
from wbs.center import _care
from wbs.center._store._database import now_ms
from wbs.center._store._tables import Assignment, AuditEntry, Command, Device, Patient, Reading
from wbs.link._messages import default_settings

only_sqlite = pytest.mark.parametrize("backend", ["sqlite"])
MARKUP = '</textarea>"><b id=x>{{ 7*7 }}'


@pytest.fixture
def patient(db):
    patient = _care.enroll(db, "setup", "Wearer A")
    _care.assign(db, "setup", _care.add_device(db, "setup", 7)[0], patient)
    db.commit()
    return patient


def words(response, status=200):
    assert response.status_code == status, response.text
    return " ".join(html.unescape(re.sub("<.*?>", " ", response.text, flags=re.S)).split())


def waiting(db):
    wires = db.scalars(select(Command.wire).where(Command.state == "waiting").order_by(Command.id))
    return [frame.message for frame in link.Decoder().push(b"".join(wires)).frames]


def test_the_board_orders_and_answers_alarms(clinician, db, patient):
    low, high, answered, medium = (add_alarm(db, patient, priority) for priority in (1, 3, 3, 2))
    nobodys = add_alarm(db, None, 1)
    clinician.post(f"/alarms/{answered.id}/acknowledge", data={"note": "calling"})
    board = clinician.get("/board/rows")
    assert re.findall(r'id="alarm-(\d+)', board.text) == [str(a.id) for a in (high, answered, medium, nobodys, low)]
    assert "acknowledged by cleo just now cleo: calling" in words(board)
    assert 'data-sounding="3"' in board.text
    assert "note on what was done is missing" in words(clinician.post(f"/alarms/{high.id}/resolve"), 422)
    assert 'data-sounding="2"' in clinician.post(f"/alarms/{high.id}/resolve", data={"note": "is well"}).text
    assert "cleo: is well Resolved by cleo" in words(clinician.get(f"/patients/{patient.id}"))


@only_sqlite
def test_an_alarm_sounds_from_a_later_page(clinician, db, patient):
    for _ in range(100):
        _care.acknowledge(db, "ada", add_alarm(db, patient, 3, commit=False))
    last = add_alarm(db, patient, 1)
    first = clinician.get("/board/rows").text
    assert first.count("<section") == 100
    assert 'data-sounding="1"' in first
    assert f'id="alarm-{last.id}"' in clinician.get("/board/rows?page=9").text


def test_a_second_answer_keeps_the_first(db, patient):
    alarm = add_alarm(db, patient, 3)
    _care.acknowledge(db, "ada", alarm, "one")
    _care.resolve(db, "cleo", alarm, "two")
    _care.resolve(db, "ada", alarm, "three")
    assert (alarm.acknowledged_by, alarm.resolved_by) == ("ada", "cleo")
    assert alarm.note == "ada: one\ncleo: two\nada: three\n"


def test_the_patient_page_shows_the_day(clinician, db, patient):
    add_day(db, patient)
    time = add_strip(db, patient, leads=12, lost_piece=3)
    patient.latitude, patient.longitude, patient.located = 47.3769, 8.5417, now_ms()
    db.commit()
    page = words(clinician.get(f"/patients/{patient.id}"))
    assert re.search(r"Heart rate 130 bpm (just now|\d+ min ago) High: risk", page)
    assert re.search(r"Awake 140/90, high 0/0 32 Asleep 119/75, high 0/0 16 Night fall 15.0 %, dipper", page)
    assert re.search(r"Heart rate out of range in 1 of the last 7\d\d readings", page)
    assert "47.37690, 8.54170" in page
    assert "12 leads" in page
    leads = re.findall(r"Lead (\w+) 20 s(.*?) · (\d+) bpm", words(clinician.get(f"/patients/{patient.id}/ecg/{time}")))
    assert [name for name, _, _ in leads][2::3] == ["III", "aVF", "V3", "V6"]
    assert [missing for _, missing, _ in leads] == [", with parts missing"] + [""] * 11
    np.testing.assert_allclose([int(rate) for _, _, rate in leads], 72, atol=3)


@only_sqlite
def test_a_strip_has_one_series_of_beats_and_means_of_the_normal_ones(clinician, db, patient):
    def shown(letters):
        microvolts = np.rint(1000 * spelled(letters)[0]).astype(int)
        microvolts[1500:2300, 0] = -32768  # only the other lead, at half the rate, has these beats
        time = add_strip(db, patient, signals=[(250, microvolts[:, 0].tolist()), (125, microvolts[::2, 1].tolist())])
        page = clinician.get(f"/patients/{patient.id}/ecg/{time}")
        series = ["".join(re.findall(r">(\w)</text>", svg)) for svg in page.text.split('<svg class="ecg"')[1:]]
        assert series == [letters, letters]
        return np.array(re.findall(r"QRS (\d+) ms · QT (\d+) ms", words(page)), float)

    calm, ectopic = shown("N" * 48), shown("NNNNNNNV" * 5 + "NNNNSNNN")
    assert calm.shape == (2, 2)
    np.testing.assert_allclose(ectopic, calm, atol=4)
    assert "".join(re.findall(r">([NSVPQ])</text>", clinician.get(f"/patients/{patient.id}").text)) == "NNNNNNNVNNNN"


@pytest.mark.parametrize(
    ("letters", "shown"),
    [
        ("N" * 30, r"s · 7[456] bpm"),
        ("N" * 15 + "-" * 12, r"Asystole, sounded at 1[67] s · no heart rate"),
        ("NNNNNNV" * 3 + "NNN" + "V" * 9 + "NNNN", r"Ventricular tachycardia, sounded at 2\d s"),
    ],
)
def test_a_strip_has_the_judges_rate_and_alarms(clinician, db, patient, letters, shown):
    time = add_strip(db, patient, signals=[(250, np.rint(1000 * spelled(letters)[0][:, 0]).astype(int).tolist())])
    assert re.search(shown, words(clinician.get(f"/patients/{patient.id}/ecg/{time}")))


def test_limits_reach_the_queue_and_replace_those_that_wait(clinician, db, patient):
    address = f"/patients/{patient.id}/limits"
    form = dict(re.findall(r'name="(\w+\.\w+\.\d)" value="(.*?)"', clinician.get(address).text))
    assert len(form) == 80
    clinician.post(address, data=form | {"resting.pulse.4": "90"})
    assert "New limits from cleo to device 7 Waiting" in words(clinician.post(address, data={"aerobic.spo2.3": "91"}))
    expected = np.array(list(asdict(default_settings().limits).values()))
    expected[0, 3, 4], expected[1, 2, 3] = 90, 91
    (sent,) = waiting(db)
    np.testing.assert_array_equal([sent.limits.resting, sent.limits.aerobic], expected)
    for bad in ("", "nan", "inf", "121", "60", "-1"):
        refusal = clinician.post(address, data={"resting.pulse.4": bad})
        assert re.search(r"resting.pulse", words(refusal, 422))
        assert f'name="resting.pulse.4" value="{bad}"' in refusal.text
    assert waiting(db) == [sent]
    clinician.post(address, data={"defaults": "1"})
    assert waiting(db) == [link.SetSettings(limits=default_settings().limits)]


def test_a_reassigned_device_leaves_its_data_and_commands_behind(clinician, db, patient):
    add_day(db, patient)
    old = f"/patients/{patient.id}"
    clinician.post(old, data={"action": "measure"})
    clinician.post(old, data={"action": "reminder", "message": "one\ntablet"})
    assert waiting(db) == [link.Measure(), link.ShowText("Medication: one tablet")]
    new = clinician.post("/enroll", data={"name": "Wearer B"}).url.path
    assert "Another patient wears" in words(clinician.post(new, data={"action": "assign", "device": 7}), 422)
    page = words(clinician.post(old, data={"action": "take back", "device": 7}))
    assert page.count("Withdrawn") == 2
    assert "Heart rate No reading" in words(clinician.post(new, data={"action": "assign", "device": 7}))
    assert waiting(db) == [link.SetSettings(limits=default_settings().limits)]
    assert set(db.scalars(select(Reading.patient_id))) == {patient.id}
    first, second = db.scalars(select(Assignment).order_by(Assignment.id))
    assert first.start <= first.end <= second.start
    assert "has no device" in words(clinician.post(old, data={"action": "measure"}), 422)


@only_sqlite
def test_only_an_admin_handles_tokens(admin, clinician, db):
    def token(response):
        return re.search(r'id="token">(\w+)', response.text)[1]

    def poll(token):
        return admin.post("/api/v1/device/frames", headers={"Authorization": f"Bearer {token}"}).status_code

    first = token(admin.post("/devices", data={"number": 9}))
    for address in ("/devices", "/devices/9/token", "/devices/9/revoke"):
        assert clinician.post(address, data={"number": 10}).status_code == 403
    assert poll(first) == 200
    second = token(admin.post("/devices/9/token"))
    assert (poll(first), poll(second)) == (401, 200)
    assert "Revoked" in words(admin.post("/devices/9/revoke"))
    assert poll(second) == 401
    for number in ("9", "0", "x", 2**32, "9" * 5000):
        assert admin.post("/devices", data={"number": number}).status_code == 422
    assert db.scalars(select(Device.id)).all() == [9]


def test_bad_input_is_named_and_changes_nothing(clinician, db, patient):
    here = f"/patients/{patient.id}"
    for address, form, cause in (
        ("/enroll", {"name": " "}, "name is missing"),
        ("/enroll", {"name": "a\0b"}, "control character"),
        ("/enroll", {"name": "B", "born": "1950-02-30"}, "date of birth"),
        (f"{here}/details", {"name": "B", "time_zone": "Europe"}, "time zone is unknown"),
        (here, {"action": "message", "message": "ü" * 81}, "2 bytes longer"),
        (here, {"action": "note", "note": "a" * 4001}, "longer than 4000"),
        (here, {"action": "assign", "device": "8"}, "no device 8"),
    ):
        assert cause in words(clinician.post(address, data=form), 422)
    assert db.scalars(select(Patient.name)).all() == ["Wearer A"]
    assert waiting(db) == []
    assert [clinician.get(f"/patients/{number}").status_code for number in (99, 2**63)] == [404, 422]
    assert "There is no patient 99." in words(clinician.get("/patients/99", headers={"Accept": "text/html"}), 404)
    assert "Wearer A" in words(clinician.get("/patients?name=wEAR"))
    assert "Nobody has that name" in words(clinician.get("/patients?name=%25%00"))


@only_sqlite
def test_text_stays_text_and_every_opening_is_audited(clinician, db, patient):
    here = f"/patients/{patient.id}"
    alarm, time = add_alarm(db, patient, 3), add_strip(db, patient)
    before = len(db.scalars(select(AuditEntry)).all())
    typed = dict.fromkeys(("name", "contacts", "history", "medications", "note", "message"), MARKUP)
    for address, action in ((f"{here}/details", ""), (here, "note"), (here, "message")):
        clinician.post(address, data=typed | {"action": action}, follow_redirects=False)
    clinician.post(f"/alarms/{alarm.id}/acknowledge", data=typed, follow_redirects=False)
    parts = ("", "/details", "/limits", "/all/notes", f"/ecg/{time}")
    for address in ("/", "/patients", "/devices", *(here + part for part in parts)):
        page = clinician.get(address)
        assert MARKUP in words(page)
        assert "<b id=x>" not in page.text
    entries = db.scalars(select(AuditEntry).order_by(AuditEntry.id)).all()[before:]
    assert {entry.user for entry in entries} == {"cleo"}
    assert [entry.action for entry in entries if entry.patient_id == patient.id] == [
        *("edit", "add note", "send message", "acknowledge"),
        *("open patient", "open details", "open limits", "open notes", "open ECG"),
    ]
    assert [entry.action for entry in entries if not entry.patient_id] == [
        "open board",
        "list patients",
        "list devices",
    ]
