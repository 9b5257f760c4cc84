import hashlib
import random
from math import inf

import pytest
from sqlalchemy import event, func, select, update
from sqlalchemy.exc import OperationalError

from wbs import link
from wbs._core.generated.link import ClockChanged
from wbs.alarms import AlarmKind, Priority
from wbs.center._store._database import now_ms
from wbs.center._store._tables import Alarm, Assignment, Command, Device, DeviceEvent, Patient, Reading, StripPiece
from wbs.link._messages import Unknown

HOUR = 3_600_000
CLOCK = now_ms() - 10 * HOUR
HANDOVER = CLOCK + 5 * HOUR
PULSE = link.Vitals(heart_rate=72, heart_rate_quality=1)
FALL = link.Alarm(kind=AlarmKind.FALL, priority=Priority.HIGH, reason="still_after_fall", raised=True, value=4.5)
UP_AGAIN = link.Alarm(kind=AlarmKind.FALL, priority=Priority.HIGH, reason="resolved", raised=False)


def frame(message, sequence=0, time=0, **header):
    header = {"source": 7, "boot": 1, "clock_ms": CLOCK, "stored": True} | header
    return link.encode(message, sequence=sequence, time_ms=time, **header)


@pytest.fixture
def send(client, db):
    """Device 7 went from patient 1 to patient 2 at HANDOVER. Device 8 is patient 1's now."""
    db.add_all([Patient(id=1, name="First"), Patient(id=2, name="Second")])
    db.flush()
    for device, patient in ((7, 2), (8, 1)):
        db.add(Device(id=device, patient_id=patient, token_hash=hashlib.sha256(b"token%d" % device).hexdigest()))
    db.flush()
    db.add(Assignment(device_id=7, patient_id=1, start=CLOCK, end=HANDOVER))
    db.add(Assignment(device_id=7, patient_id=2, start=HANDOVER))
    db.commit()

    def send(*frames, token="token7", location=None, status=200):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        headers |= {"Wbs-Location": location} if location else {}
        response = client.post("/api/v1/device/frames", content=b"".join(frames), headers=headers)
        assert response.status_code == status
        return response.content

    return send


@pytest.fixture
def rows(db):
    return lambda *columns: [tuple(row) for row in db.execute(select(*columns).order_by(*columns))]


def test_only_trusted_values_get_a_column(send, rows):
    wire = frame(
        link.Vitals(
            heart_rate=72.3,
            heart_rate_quality=0.5,
            spo2=91,
            spo2_quality=0.4,
            systolic=inf,
            diastolic=80,
            pressure_quality=1,
            qrs=0.09,
            lying=True,
        )
    )
    send(wire)
    columns = (Reading.heart_rate, Reading.spo2, Reading.systolic, Reading.diastolic, Reading.qrs, Reading.qt)
    assert rows(*columns, Reading.lying, Reading.wire) == [(72.3, None, None, 80, 0.09, None, True, wire)]


def test_a_result_belongs_to_the_wearer_at_its_own_time(send, rows):
    send(frame(PULSE, 2, 5 * HOUR), frame(PULSE, 1, 5 * HOUR - 1), frame(PULSE, 0, clock_ms=CLOCK - 1))
    assert rows(Reading.time, Reading.patient_id) == [(CLOCK - 1, None), (HANDOVER - 1, 1), (HANDOVER, 2)]


def test_order_and_repeats_do_not_matter(send, rows):
    messages = [FALL, PULSE, UP_AGAIN, FALL, FALL, PULSE, UP_AGAIN, FALL]
    times = [0, 1, 2, 2, 4, 5, 6, 7]  # a clear and the next raise can share a millisecond
    for boot in range(1, 7):
        frames = 2 * [frame(message, n, times[n], boot=boot) for n, message in enumerate(messages)]
        random.Random(boot).shuffle(frames)
        for first in range(0, len(frames), boot):
            send(*frames[first : first + boot])
    expected = [(CLOCK, CLOCK + 2), (CLOCK + 2, CLOCK + 6), (CLOCK + 4, CLOCK + 6), (CLOCK + 7, None)]
    assert rows(Alarm.time, Alarm.cleared) == [line for line in expected for _ in range(6)]
    assert (len(rows(Reading.id)), len(rows(DeviceEvent.id))) == (12, 36)


def test_a_clear_before_its_raise_still_leaves_a_line_to_resolve(send, rows, db):
    send(frame(UP_AGAIN, 1, 9000))
    assert rows(Alarm.id) == []
    send(frame(FALL, 0, 1000))
    line = ("fall", 3, "no movement after an impact of 4.5 g", 1, CLOCK + 9000, None)
    assert rows(Alarm.kind, Alarm.priority, Alarm.reason, Alarm.patient_id, Alarm.cleared, Alarm.resolved) == [line]
    db.execute(update(Alarm).values(resolved=5))
    db.commit()
    send(frame(FALL, 0, 1000))
    assert rows(Alarm.resolved) == [(5,)]


def test_a_clear_from_before_a_wipe_ends_no_new_alarm(send, rows):
    send(frame(FALL, 0, 1000), frame(UP_AGAIN, 1, 9000))
    send(frame(FALL, 0, 2000, clock_ms=HANDOVER))
    assert rows(Alarm.patient_id, Alarm.cleared) == [(1, CLOCK + 9000), (2, None)]


def test_a_ventricular_tachycardia_keeps_its_kind(send, rows):
    send(
        frame(
            link.Alarm(
                kind="ventricular_tachycardia", priority="high", reason="ventricular_beats", raised=True, value=170
            ),
            0,
        )
    )
    assert rows(Alarm.kind) == [("ventricular_tachycardia",)]


def test_alerts_and_alarms_of_later_firmware_reach_the_board(send, rows):
    alert = link.Alert(
        cause="high_risk",
        raised=True,
        urgent=True,
        parameters=("spo2", "pulse"),
        patterns=("fast_pulse_low_spo2",),
        values=(120, 80, 84, 151, 0.1),
    )
    later = [Unknown(7, bytes([99, 2, 0, 1, 0, 0, 0, 0])), Unknown(40, b"new")]
    send(*(frame(message, n) for n, message in enumerate([alert, link.Alert(cause="lasting", raised=True), *later])))
    assert rows(Alarm.kind, Alarm.priority, Alarm.reason) == [
        ("alert", 2, "lasting"),
        ("alert", 3, "high risk: SpO2 84 %, pulse 151 bpm, fast pulse low spo2"),
        ("unknown_alarm", 3, "an alarm that this release cannot read; check the wearer"),
    ]
    assert ("type_40",) in rows(DeviceEvent.kind)


def test_an_absurd_clock_gives_way_to_the_arrival(send, rows):
    absurd = [(0, 5), (1, 5), (-(2**47), 5), (2**47 - 1, 5), (CLOCK, 11 * HOUR), (CLOCK, 2**47 - 1), (CLOCK, -(2**47))]
    before = now_ms()
    for boot, (clock, time) in enumerate(absurd):
        send(frame(FALL, 0, time, boot=boot, clock_ms=clock), frame(PULSE, 1, time, boot=boot, clock_ms=clock))
    assert rows(Alarm.patient_id) == len(absurd) * [(2,)]
    assert rows(Reading.patient_id, Reading.estimated) == len(absurd) * [(None, True)]  # it may be either wearer's
    assert all(before <= time <= now_ms() for (time,) in rows(Alarm.time) + rows(Reading.time))


def test_a_live_frame_dates_a_boot_without_a_clock(send, rows):
    status = frame(link.DeviceStatus(kind="wrist", battery=55), 0, 9 * HOUR, clock_ms=0, stored=False)
    send(frame(PULSE, 0, HOUR, clock_ms=0), frame(PULSE, 1, 8 * HOUR, clock_ms=0), status)
    ((kind, battery, seen),) = [row for row in rows(Device.kind, Device.battery, Device.last_seen) if row[0]]
    assert (kind, battery) == ("wrist", 55)
    assert rows(Reading.time, Reading.patient_id) == [(seen - 8 * HOUR, 1), (seen - HOUR, 2)]


def test_a_later_clock_corrects_time_and_wearer(send, rows):
    def piece(first, **header):
        return frame(
            link.EcgStrip(lead=1, rate_hz=250, first=first, last=False, microvolts=(1, 2)), 3 + first, 500, **header
        )

    send(frame(PULSE, 0, 100, clock_ms=0), frame(FALL, 1, 200, clock_ms=0), piece(0, clock_ms=0))
    send(frame(UP_AGAIN, 2, 300, clock_ms=0), piece(2, clock_ms=0))
    assert len(set(rows(StripPiece.time))) == 1
    send(frame(ClockChanged(), 9, 900))
    send(piece(4, clock_ms=CLOCK + 40))
    assert rows(Reading.time, Reading.patient_id, Reading.estimated) == [(CLOCK + 100, 1, False)]
    assert rows(Alarm.time, Alarm.cleared, Alarm.patient_id) == [(CLOCK + 200, CLOCK + 300, 1)]
    assert rows(StripPiece.time, StripPiece.patient_id) == 3 * [(CLOCK + 500, 1)]


def test_a_refused_upload_stores_nothing(send, rows, db):
    good = frame(PULSE)
    send(good, token=None, status=401)
    send(good, token="wrong", status=401)
    send(good, token="token8", status=403)
    send(good, frame(FALL, 1, source=8), status=403)
    for damaged in (good[:-5], good[:30] + b"\x55" + good[31:], b"text", b"x" * 2000):
        send(good, damaged, status=400)
    db.execute(update(Device).values(token_hash=None))
    db.commit()
    send(good, status=401)
    assert rows(Reading.id) == rows(Alarm.id) == []
    assert rows(Device.last_seen) == [(None,), (None,)]


def test_a_failed_commit_is_not_acknowledged(send, app, db):
    def fail(_connection):
        raise OperationalError("COMMIT", None, OSError("disk full"))

    event.listen(app.state.engine, "commit", fail)
    send(frame(FALL), status=503)
    event.remove(app.state.engine, "commit", fail)
    send(frame(PULSE, 1))
    assert db.scalar(select(func.count(DeviceEvent.id))) == 0


def test_commands_come_until_their_own_device_answers(send, rows, db):
    wires = [link.encode(link.Measure(), destination=7, boot=2**32 - 1, sequence=n) for n in range(4)]
    for wire, state in zip(wires, ("waiting", "waiting", "waiting", "withdrawn"), strict=True):
        db.add(Command(device_id=7, patient_id=2, summary="", wire=wire, user="a", created=0, state=state))
    db.commit()

    def answer(sequence, outcome, source=7):
        return frame(link.Answer(boot=2**32 - 1, sequence=sequence, outcome=outcome), source=source, stored=False)

    assert send(answer(0, "done", source=8), token="token8") == b""
    assert send() == send() == b"".join(wires[:3])
    assert send(answer(0, "done"), answer(2, "storage_fault"), answer(3, "done"), answer(9, "done")) == wires[1]
    send(answer(0, "refused"))
    assert [state for _, state in rows(Command.id, Command.state)] == ["delivered", "waiting", "failed", "delivered"]


def test_a_poll_brings_the_location_but_no_sign_of_the_device(send, rows):
    for location in ("47.37, 8.54", "91,0", "nan,0", "here", "1,2,3"):
        send(location=location)
    assert rows(Patient.id, Patient.latitude, Patient.longitude) == [(1, None, None), (2, 47.37, 8.54)]
    assert rows(Device.last_seen) == [(None,), (None,)]


@pytest.mark.parametrize(("devices", "seconds"), [(1, "0"), (2000, "40"), (10_000, "150")])
def test_a_larger_center_asks_for_fewer_polls(client, db, devices, seconds):
    rows = [{"id": i + 1, "token_hash": hashlib.sha256(b"token%d" % i).hexdigest()} for i in range(devices)]
    db.execute(Device.__table__.insert(), rows)
    db.commit()
    response = client.post("/api/v1/device/frames", headers={"Authorization": "Bearer token0"})
    assert response.headers["Wbs-Poll-Seconds"] == seconds
