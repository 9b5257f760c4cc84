"""A device's settings as TOML, both ways. docs/configure.md describes the file."""

import os
from contextlib import suppress
from dataclasses import asdict, dataclass, field, make_dataclass, replace
from datetime import datetime
from itertools import pairwise
from typing import Any, get_type_hints

import numpy as np
import tomlkit

from wbs._base.errors import InputError
from wbs._base.toml import Strict, plain_word, read_toml
from wbs._core.generated.alarms import Limits as AlarmLimits
from wbs._core.generated.bp import CalibratedRange, CufflessModel, CufflessProfile
from wbs._core.generated.care import LONGEST_SETTING, PARAMETERS, Duty, LimitChoice
from wbs._core.generated.link import CurrentSettings
from wbs.bp._internal import Equation, cuffless_equations
from wbs.care._internal import BOUNDED_ZONES, SETS, StatedLimits, zone_limits
from wbs.link._codec import encode
from wbs.link._messages import SetSettings

FORMAT_VERSION = 1

_PERIODS = (
    "optical_period_seconds",
    "ecg_period_seconds",
    "cuff_period_seconds",
)  # in the order of `Duty.period_seconds`
_YEARS = range(2000, 2200)  # that every device takes, so that the clock is never refused after the rest is set


@dataclass(frozen=True)
class _Schedule(Strict):
    optical_period_seconds: int | None = None
    ecg_period_seconds: int | None = None
    cuff_period_seconds: int | None = None
    optical_seconds: int | None = None
    ecg_seconds: int | None = None
    temperature_period_seconds: int | None = None
    upload_period_seconds: int | None = None
    continuous: bool | None = None

    def __post_init__(self) -> None:
        for key, seconds in _stated(self).items():
            _check_seconds(key, seconds)

    def applied_to(self, duty: Duty) -> Duty:
        stated = _stated(self)
        optical, ecg, cuff = (stated.pop(key, old) for key, old in zip(_PERIODS, duty.period_seconds, strict=True))
        return replace(duty, period_seconds=(optical, ecg, cuff), **stated)


# The limits' own fields, of which a file may state any.
_Alarms = make_dataclass(
    "_Alarms",
    [(name, kind | None, None) for name, kind in get_type_hints(AlarmLimits).items()],
    bases=(Strict,),
    frozen=True,
)


@dataclass(frozen=True, kw_only=True)
class _Cuffless(Strict):
    delay: float  # 0 for no calibration, which needs no other key
    model: CufflessModel | None = None
    sa: float | None = None
    systolic: Equation | None = None
    diastolic: Equation | None = None
    pulse_pressure: Equation | None = None
    systolic_range: tuple[float, float] | None = None
    diastolic_range: tuple[float, float] | None = None

    def on_wire(self) -> CufflessProfile:
        if not self.delay:
            return CufflessProfile()
        if not (self.model and self.systolic and self.diastolic and self.systolic_range and self.diastolic_range):
            raise InputError("calibration.cuffless needs model, systolic, diastolic and both ranges, or delay = 0")
        equations = cuffless_equations(self.systolic, self.diastolic, self.pulse_pressure)
        ranges = CalibratedRange(*self.systolic_range), CalibratedRange(*self.diastolic_range)
        return CufflessProfile(self.model, self.delay, self.sa or 0.0, *equations, *ranges)


@dataclass(frozen=True)
class _Calibration(Strict):
    upright: tuple[float, float, float] | None = None
    spo2_curve: tuple[float, float, float, float] | None = None
    cuffless: _Cuffless | None = None


@dataclass(frozen=True)
class SettingsFile(Strict):
    """What a file states. The rest stays as the device has it."""

    clock: str | None = None  # a TOML date and time comes as text too
    streaming: bool | None = None
    cuff_interval_seconds: int | None = None
    limit_choice: LimitChoice | None = None
    schedule: _Schedule | None = None
    alarms: _Alarms | None = None  # type: ignore[valid-type]
    limits: StatedLimits | None = None
    calibration: _Calibration = field(default_factory=_Calibration)

    def __post_init__(self) -> None:
        _check_seconds("cuff_interval_seconds", self.cuff_interval_seconds or 0)
        self.moment()

    def moment(self) -> datetime | None:
        """The time to set, unless that is the present."""
        if self.clock is None or plain_word(self.clock) == "now":
            return None
        with suppress(ValueError):
            if (moment := datetime.fromisoformat(self.clock)).year in _YEARS:
                return moment
        raise InputError(f'clock must be "now", or a time such as 2030-01-31T09:00:00Z in {_YEARS[0]} to {_YEARS[-1]}')

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "SettingsFile":
        """Raises `InputError`, naming any bad key."""
        return read_toml(path, cls, "settings file", FORMAT_VERSION, "`wbs configure PORT` prints a valid one")

    def change_from(self, current: CurrentSettings) -> SetSettings:
        """The one command that makes these changes, apart from the clock."""
        try:
            alarm_limits = replace(current.alarm_limits, **_stated(self.alarms)) if self.alarms else None
        except ValueError as error:
            raise InputError(f"alarms.{error}") from None
        edges = np.array([current.limits.resting, current.limits.aerobic], np.float32)
        cuffless = self.calibration.cuffless
        return SetSettings(
            duty=self.schedule.applied_to(current.duty) if self.schedule else None,
            cuff_interval_seconds=self.cuff_interval_seconds,
            limits=zone_limits(self.limits.applied_to(edges, "limits.")) if self.limits else None,
            limit_choice=self.limit_choice,
            alarm_limits=alarm_limits,
            upright=self.calibration.upright,
            cuffless=cuffless.on_wire() if cuffless else None,
            spo2_curve=self.calibration.spo2_curve,
            streaming=self.streaming,
        )


def holds(current: CurrentSettings, change: SetSettings) -> bool:
    """Whether the settings are as the change asked, to the wire's precision."""
    return encode(SetSettings(**{key: getattr(current, key) for key in _stated(change)})) == encode(change)


def as_toml(settings: CurrentSettings) -> str:
    """A file that sets all of these."""
    duty = asdict(settings.duty)
    limits = {}
    for name in SETS:
        rows = (dict(zip(BOUNDED_ZONES, pairwise(edges), strict=True)) for edges in getattr(settings.limits, name))
        limits[name] = _table(dict(zip(PARAMETERS, rows, strict=True)))
    cuffless: dict[str, Any] = {"delay": 0}
    if settings.cuffless.delay:
        cuffless = asdict(settings.cuffless)
        cuffless |= {key: tuple(cuffless[key].values()) for key in ("systolic_range", "diastolic_range")}
    calibration = _table({"upright": settings.upright, "spo2_curve": settings.spo2_curve})
    return tomlkit.dumps(
        {
            "format_version": FORMAT_VERSION,
            **{key: getattr(settings, key) for key in ("streaming", "cuff_interval_seconds", "limit_choice")},
            "schedule": _table(dict(zip(_PERIODS, duty.pop("period_seconds"), strict=True)) | duty),
            "alarms": _table(asdict(settings.alarm_limits)),
            "limits": limits,
            "calibration": calibration | {"cuffless": _table(cuffless)},
        }
    )


def _table(values: dict[str, Any]) -> dict[str, Any]:
    """Each key on a line of its own."""
    return {key: _compact(value) for key, value in values.items()}


def _compact(value: Any) -> Any:
    if isinstance(value, dict):
        inline = tomlkit.inline_table()
        inline.update(_table(value))
        return inline
    if isinstance(value, tuple):
        return [_compact(item) for item in value]
    if isinstance(value, float):
        return tomlkit.value(str(np.float32(value)).removesuffix(".0"))  # the fewest digits that give the device's bits
    return value


def _stated(table: object) -> dict[str, Any]:
    return {key: value for key, value in vars(table).items() if value is not None}


def _check_seconds(key: str, seconds: int) -> None:
    if not 0 <= seconds <= LONGEST_SETTING:
        raise InputError(f"{key} must be from 0 to {LONGEST_SETTING} s")
