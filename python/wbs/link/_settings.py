"""A device's settings, as they travel. link/settings.hpp gives their ranges."""

from dataclasses import dataclass
from typing import Annotated

from wbs import alarms, care
from wbs._arrays import Floats
from wbs._core import link as core
from wbs.bp import Profile
from wbs.bp._internal import MODELS, Equation
from wbs.care._internal import CHOICES, edges_of
from wbs.link._fields import layout_of, one_of

LimitChoice = Annotated[str, one_of(CHOICES)]


@dataclass(frozen=True, kw_only=True)
class Duty:
    """The wrist unit's schedule. The periods are the optical sensor's, the ECG's and the cuff's; 0 is on request."""

    period_seconds: tuple[int, int, int]
    optical_seconds: int
    ecg_seconds: int
    temperature_period_seconds: int
    upload_period_seconds: int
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


@dataclass(frozen=True, kw_only=True)
class CurrentSettings:
    """The reply to `GetSettings`."""

    duty: Duty
    cuff_interval_seconds: int
    limits: ZoneLimits
    limit_choice: LimitChoice
    alarm_limits: alarms.Limits
    upright: tuple[float, float, float]
    cuffless: CufflessProfile
    spo2_curve: tuple[float, float, float, float]
    streaming: bool


@dataclass(frozen=True, kw_only=True)
class SetSettings:
    """Change all the settings that are given, or none if one is refused.

    `limits` takes a `care.Limits` and `cuffless` a `bp.Profile`. Each field also takes that of `CurrentSettings`.
    """

    duty: Duty | None = None
    cuff_interval_seconds: int | None = None
    limits: ZoneLimits | care.Limits | None = None
    limit_choice: LimitChoice | None = None
    alarm_limits: alarms.Limits | None = None
    upright: tuple[float, float, float] | None = None
    cuffless: CufflessProfile | Profile | None = None
    spo2_curve: tuple[float, float, float, float] | None = None
    streaming: bool | None = None

    def __post_init__(self) -> None:
        if isinstance(self.limits, care.Limits):
            object.__setattr__(self, "limits", zone_limits(edges_of(self.limits)))
        if isinstance(self.cuffless, Profile):
            object.__setattr__(self, "cuffless", _kept_of(self.cuffless))


def zone_limits(edges: Floats) -> ZoneLimits:
    """From the core's edges."""
    resting, aerobic = (tuple(map(tuple, rows)) for rows in edges.tolist())
    return ZoneLimits(resting, aerobic)


def cuffless_equations(
    systolic: Equation, diastolic: Equation, pulse_pressure: Equation | None
) -> tuple[CufflessEquation, CufflessEquation, CufflessEquation]:
    """As they travel."""
    stated = systolic, diastolic, pulse_pressure or Equation(mmhg=0)
    first, second, third = (CufflessEquation(e.mmhg, e.per_delay, e.per_sa) for e in stated)
    return first, second, third


def _kept_of(profile: Profile) -> CufflessProfile:
    systolic, diastolic = zip(*((reading.systolic, reading.diastolic) for reading in profile.readings), strict=True)
    ranges = CalibratedRange(min(systolic), max(systolic)), CalibratedRange(min(diastolic), max(diastolic))
    equations = cuffless_equations(profile.systolic, profile.diastolic, profile.pulse_pressure)
    return CufflessProfile(profile.model, profile.delay, profile.sa or 0.0, *equations, *ranges)


def default_settings() -> CurrentSettings:
    """The core's defaults."""
    settings: CurrentSettings = layout_of(CurrentSettings).read(core.default_settings())
    return settings
