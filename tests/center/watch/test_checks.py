import numpy as np
import pytest
from sqlalchemy import select

from tests.support.readings import NOW, add_readings
from wbs.center import _care
from wbs.center._store._tables import Alarm, Patient
from wbs.center._watch import _checks as _watch
from wbs.center._watch._checks import DAY, HOUR, MINUTE, SLICES, TURN, find_silent, review_patients, watch

WEEK = np.arange(-7 * 24 + 1, 1) / 24


@pytest.fixture
def device(db):
    """Number 1, worn by patient 1 for a week, and just heard. It should report every hour."""
    device, _ = _care.add_device(db, "ann", 1, report_seconds=3600)
    _care.assign(db, "ann", device, _care.enroll(db, "ann", "Pat"), start=NOW - 7 * DAY)
    device.last_seen = NOW
    db.commit()
    return device


def lines(db):
    db.expire_all()
    return db.scalars(select(Alarm).order_by(Alarm.id)).all()


def hear(db, device, time):
    device.last_seen = time
    db.commit()


def test_a_silence_has_one_line_until_it_has_ended_and_is_resolved(db, device):
    device.report_seconds = 120

    def cleared_at(minutes):
        find_silent(db, NOW + minutes * MINUTE)
        return [line.cleared and (line.cleared - NOW) // MINUTE for line in lines(db)]

    assert cleared_at(10) == []
    assert cleared_at(11) == cleared_at(12) == [None]
    (line,) = lines(db)
    assert (line.kind, line.priority, line.patient_id, line.device_id, line.time) == ("device_silent", 2, 1, 1, NOW)
    hear(db, device, NOW + 13 * MINUTE)
    assert cleared_at(13) == [13]
    assert cleared_at(24) == [None]
    _care.resolve(db, "ann", line, "called")
    assert cleared_at(25) == [None]
    hear(db, device, NOW + 26 * MINUTE)
    assert cleared_at(26) == [26]
    assert cleared_at(37) == [26, None]
    _care.assign(db, "ann", device, None)
    assert cleared_at(38) == [26, 38]


def test_silence_counts_three_reports_from_the_assignment(db, device):
    hear(db, device, None)
    find_silent(db, NOW - 7 * DAY + 3 * HOUR)
    assert lines(db) == []
    find_silent(db, NOW - 7 * DAY + 3 * HOUR + 1)
    assert [line.reason for line in lines(db)] == ["Nothing heard from device 1 for over 180 min"]


@pytest.mark.parametrize(
    ("days", "heart_rate", "reasons"),
    [
        (WEEK, 70, []),
        (WEEK[:-8], 70, []),  # the rest comes with the next upload
        (WEEK[::3], 70, ["Device 1 sent 8 of 24 expected readings in 24 h"]),
        (WEEK, np.resize([70, 110], 168), ["Heart rate out of range in 12 of the last 24 readings"]),
        (WEEK, 95 + 3 * WEEK, ["Heart rate at rest rose from 76 to 94 bpm in 6 days, toward its limit of 100"]),
    ],
)
def test_a_review_raises_each_finding_once(db, device, days, heart_rate, reasons):
    add_readings(db, 1, days, heart_rate=heart_rate)
    review_patients(db, NOW, 2)
    assert lines(db) == []
    for now in (NOW, NOW + MINUTE):
        review_patients(db, now, 1)
        assert [line.reason for line in lines(db)] == reasons


def test_a_review_respects_own_limits_and_leaves_silence_to_its_own_line(db, device):
    add_readings(db, 1, WEEK[::3], heart_rate=55)
    _care.set_limits(db, "ann", db.get(Patient, 1), {"resting": {"pulse": {"normal": [52, 100]}}})
    hear(db, device, NOW - DAY)
    review_patients(db, NOW, 1)
    assert lines(db) == []


def test_a_share_near_the_threshold_does_not_chatter(db, device):
    high_by_day = [8, 5, 8, 0, 0, 0, 8]
    add_readings(db, 1, WEEK, heart_rate=np.concatenate([np.where(np.arange(24) < n, 110, 70) for n in high_by_day]))
    ongoing = []
    for day in range(-6, 1):
        review_patients(db, NOW + day * DAY, 1)
        ongoing.append([line.cleared is None for line in lines(db)])
    assert ongoing == [[True]] * 3 + [[False]] * 3 + [[False, True]]


def test_each_turn_is_taken_once_and_none_is_skipped(db, monkeypatch):
    parts = []
    monkeypatch.setattr(_watch, "review_patients", lambda db, now, part: parts.append(part))
    for now in [NOW - MINUTE] + [NOW] * 2 + [NOW + 3 * TURN] * 5:
        watch(db, now)
    assert parts == [(NOW // TURN + i) % SLICES for i in range(4)]
    assert not _watch._claim(db, "review", NOW + 3 * TURN, NOW + 4 * TURN)  # as a process that looked too early


def test_the_centers_own_outage_is_no_silence(db, device):
    watch(db, NOW)
    watch(db, NOW + 5 * HOUR)
    assert lines(db) == []
    watch(db, NOW + 5 * HOUR + 10 * MINUTE)
    assert [line.kind for line in lines(db)] == ["device_silent"]
