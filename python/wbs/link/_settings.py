"""A device's settings, as they travel. link/settings.hpp gives their ranges."""

from dataclasses import dataclass
from typing import Annotated

from wbs import alarms
from wbs._core import link as core
from wbs.bp._profile import MODELS
from wbs.care._triage import _CHOICES
from wbs.link._fields import layout_of, one_of

LimitChoice = Annotated[str, one_of(_CHOICES)]


@dataclass(frozen=True)
class Duty:
    """The wrist unit's schedule. `period_s` is for the optical sensor, the ECG and the cuff; 0 is on request only."""

    period_s: tuple[int, int, int]
    optical_s: int
    ecg_s: int
    temperature_period_s: int
    upload_period_s: int
    continuous: bool


@dataclass(frozen=True)
class ZoneLimits:
    """Eight ascending edges each for systolic, diastolic, SpO2, pulse and QRS."""

    resting: tuple[tuple[float, ...], ...]
    aerobic: tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class CufflessEquation:
    """One pressure at the point of calibration, and its slopes."""

    mmhg: float = 0.0
    per_delay: float = 0.0
    per_sa: float = 0.0


@dataclass(frozen=True)
class CalibratedRange:
    """Of the cuff readings, in mmHg."""

    lowest: float = 0.0
    highest: float = 0.0


@dataclass(frozen=True)
class CufflessProfile:
    """The numbers of a `wbs.bp.Profile`. A `delay` of 0 means not calibrated."""

    model: Annotated[str, one_of(MODELS)] = "ln_ptt_sa"
    delay: float = 0.0
    sa: float = 0.0
    systolic: CufflessEquation = CufflessEquation()
    diastolic: CufflessEquation = CufflessEquation()
    pulse_pressure: CufflessEquation = CufflessEquation()
    systolic_range: CalibratedRange = CalibratedRange()
    diastolic_range: CalibratedRange = CalibratedRange()


@dataclass(frozen=True)
class CurrentSettings:
    """The reply to `GetSettings`."""

    duty: Duty
    cuff_interval_s: int
    limits: ZoneLimits
    limit_choice: LimitChoice
    alarm_limits: alarms.Limits
    upright: tuple[float, float, float]
    cuffless: CufflessProfile
    spo2_curve: tuple[float, float, float, float]
    streaming: bool


@dataclass(frozen=True)
class SetSettings:
    """Change all that are given, or none if one is refused."""

    duty: Duty | None = None
    cuff_interval_s: int | None = None
    limits: ZoneLimits | None = None
    limit_choice: LimitChoice | None = None
    alarm_limits: alarms.Limits | None = None
    upright: tuple[float, float, float] | None = None
    cuffless: CufflessProfile | None = None
    spo2_curve: tuple[float, float, float, float] | None = None
    streaming: bool | None = None


def default_settings() -> CurrentSettings:
    """The core's defaults."""
    settings: CurrentSettings = layout_of(CurrentSettings).read(core.default_settings())
    return settings
