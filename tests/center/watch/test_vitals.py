import numpy as np
import pytest
from sqlalchemy import create_engine
from sqlalchemy.orm import Session

from tests.support.readings import NOW, add_readings
from wbs.care import Limits
from wbs.center._store._readings import last_week
from wbs.center._store._tables import Base
from wbs.center._watch._vitals import review_vitals

DAYS = np.arange(-7 * 24 + 1, 1) / 24  # a reading an hour


def reviews(days=DAYS, **columns):
    engine = create_engine("sqlite://")
    Base.metadata.create_all(engine)
    with Session(engine) as db:
        add_readings(db, 1, days, **columns)
        found = review_vitals(last_week(db, 1, NOW), Limits(), NOW)
    engine.dispose()
    return found


def test_vitals_are_ranked_by_their_share_out_of_range():
    found = reviews(heart_rate=np.resize([70, 70, 70, 110], len(DAYS)), spo2=np.where(DAYS > -0.5, 90, 97), qrs=0.12)
    assert [(review.column, review.outside, review.count) for review in found] == [
        ("spo2", 12, 24),
        ("heart_rate", 6, 24),
        ("qrs", 0, 24),
    ]
    assert found[0].out_of_range == "SpO2 out of range in 12 of the last 24 readings"


def test_exercise_has_its_own_limits():
    assert reviews(heart_rate=130, aerobic=True)[0].outside == 0


def test_a_rare_vital_is_judged_by_its_last_twelve_values():
    assert [(review.outside, review.count) for review in reviews(DAYS[::8], systolic=150)] == [(12, 12)]


def test_old_and_future_readings_do_not_count():
    assert reviews(np.array([-8.0, 1.0]), heart_rate=150) == []


@pytest.mark.parametrize(
    ("columns", "drift"),
    [
        ({"heart_rate": 95 + 3 * DAYS}, "Heart rate at rest rose from 76 to 94 bpm in 6 days, toward its limit of 100"),
        ({"spo2": 95.3 - DAYS / 2}, "SpO2 at rest fell from 98.5 to 95.5 % in 6 days, toward its limit of 95"),
        ({"spo2": 99.8 + DAYS / 2}, ""),  # 100 % is no limit
        ({"heart_rate": 75 + 2 * DAYS}, ""),  # far from it
        ({"heart_rate": 98 + DAYS / 2}, ""),  # too little
        ({"heart_rate": 115 + 3 * DAYS}, ""),  # already past it
        ({"heart_rate": 75 - 6 * DAYS}, ""),  # coming down from above
        ({"heart_rate": 80 + 18 * np.sin(2 * np.pi * DAYS)}, ""),  # day and night
        ({"heart_rate": np.where(DAYS > -1, 98, 70)}, ""),  # one odd day
        ({"heart_rate": 95 + 3 * DAYS, "moving": True}, ""),
    ],
)
def test_drift(columns, drift):
    assert reviews(**columns)[0].drift == drift


def test_drift_shows_through_noise_and_the_daily_rhythm():
    noise = np.random.default_rng(0).normal(0, 4, len(DAYS)) + 8 * np.sin(2 * np.pi * DAYS)
    assert reviews(heart_rate=95 + 3 * DAYS + noise)[0].drift
    assert not reviews(heart_rate=95 + noise)[0].drift
