"""The settings that both settings.toml and storage.bin hold. None is a default, and each number is exact as a float."""

from wbs import alarms, link
from wbs._core.generated.bp import CalibratedRange, CufflessEquation, CufflessProfile
from wbs._core.generated.care import Duty, ZoneLimits

_RESTING = (
    (50, 60, 80, 100, 135, 160, 200, 300),
    (40, 45, 50, 60, 85, 90, 110, 140),
    (65, 80, 90, 94, 100, 100, 100, 100),
    (30, 35, 40, 45, 100, 120, 180, 250),
    (1 / 64, 1 / 32, 3 / 64, 1 / 16, 1 / 8, 5 / 32, 1 / 4, 5 / 16),
)
SETTINGS = link.CurrentSettings(
    duty=Duty(
        period_seconds=(180, 600, 900),
        optical_seconds=35,
        ecg_seconds=40,
        temperature_period_seconds=50,
        upload_period_seconds=7200,
        continuous=True,
    ),
    cuff_interval_seconds=1200,
    limits=ZoneLimits(_RESTING, (*_RESTING[:3], (40, 45, 50, 60, 160, 170, 190, 250), _RESTING[4])),
    limit_choice="aerobic",
    alarm_limits=alarms.Limits(
        asystole_seconds=5,
        bradycardia_bpm=35,
        tachycardia_bpm=150,
        exercise_bpm=200,
        recovery_seconds=120,
        spo2_percent=88,
        spo2_seconds=15,
        stillness_seconds=20,
    ),
    upright=(0.25, -1, 0.5),
    cuffless=CufflessProfile(
        "ln_ptt_sa",
        1 / 16,
        1 / 128,
        CufflessEquation(118, -20, 10.5),
        CufflessEquation(76, -18, 0),
        CufflessEquation(42, 0, 10.5),
        CalibratedRange(110, 130),
        CalibratedRange(70, 85),
    ),
    spo2_curve=(108, -20, -3, 0.5),
    streaming=False,
)
