"""The wrist unit's decisions, one set of results at a time."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from wbs._base.errors import InputError
from wbs._core import care as core
from wbs.care._limits import PARAMETERS, SETS, LimitsOption, edges_of
from wbs.care._zones import ZONE_NAMES

# In the core's order.
SENSORS = ("optical", "ecg", "cuff")
CHOICES = ("activity", *SETS)
_SEVERITIES = ("deviant", "risk", "high_risk")
STATES = ("well", "remeasure", "follow_up", "watch", "alert")
CAUSES = ("", "several_out", "high_risk", "pattern", "lasting", "unanswered")
_DISPATCHES = ("", "store", "report", "alarm")
_MESSAGES = (
    "",
    "all_well",
    "deviant",
    "no_reading",
    "check_sensor",
    "remeasuring",
    "more_measurements",
    "out_of_range",
    "center_alerted",
)
PATTERNS = (
    "fast_pulse_low_pressure",
    "slow_pulse_low_pressure",
    "slow_pulse_high_pressure",
    "fast_pulse_wide_qrs",
    "fast_pulse_low_spo2",
    "low_spo2_on_exertion",
    "low_spo2_lying",
)
SENSOR_OF = {
    "systolic": "cuff",
    "diastolic": "cuff",
    "spo2": "optical",
    "qrs": "ecg",
    "optical_pulse": "optical",
    "ecg_pulse": "ecg",
    "cuff_pulse": "cuff",
}
_LONGEST_TIME = 1e12  # s


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A parameter's latest trusted value, and the mean of its last five."""

    value: float
    zone: str
    mean: float
    mean_zone: str
    beyond_table: bool


@dataclass(frozen=True, kw_only=True)
class Decision:
    """What the results so far amount to, and what to `measure`, `show` and `send` now."""

    state: str
    cause: str
    urgent: bool
    parameters: tuple[str, ...]
    measure: tuple[str, ...]
    show: str
    send: str
    findings: dict[str, Finding]
    fresh: tuple[str, ...]
    errors: tuple[str, ...]
    failing: tuple[str, ...]
    patterns: tuple[str, ...]
    aerobic: bool
    pulses_disagree: bool


class Triage:
    """The five steps and the escalation of Anliker et al. 2004. Times are seconds, and never run backward.

    `sensors` are those that can be asked for a measurement. A parameter is out from the severity `out_from`.
    """

    def __init__(
        self,
        limits: LimitsOption = None,
        *,
        sensors: Iterable[str] = SENSORS,
        out_from: Literal["deviant", "risk", "high_risk"] = "risk",
    ) -> None:
        self._core = core.Triage(edges_of(limits), _bits(sensors), _position(out_from, _SEVERITIES) + 1)
        self._time = -_LONGEST_TIME

    def set_limits(self, limits: LimitsOption) -> None:
        """Judge the coming results by other limits."""
        self._core.set_limits(edges_of(limits))

    def choose_limits(self, choice: Literal["activity", "resting", "aerobic"]) -> None:
        """Hold one limit set, or let the activity choose again."""
        self._core.choose_limits(_position(choice, CHOICES))

    def observe(self, time: float, *, exercising: bool = False, lying: bool = False) -> None:
        """Note what the wearer is doing. The aerobic limits hold until 3 min after the last exercise."""
        self._core.observe(self._clock(time), exercising, lying)

    def update(self, time: float, **results: float | tuple[float, float]) -> Decision:
        """Decide on the measurements that have just ended; with none, only let the time pass.

        The keywords are `systolic diastolic spo2 qrs optical_pulse ecg_pulse cuff_pulse`. Each takes
        a value, NaN for a failed measurement, or a value and its quality.
        """
        measured = np.zeros((len(SENSOR_OF), 2), np.float32)
        with np.errstate(over="ignore"):
            for name, result in results.items():
                measured[_position(name, tuple(SENSOR_OF))] = result if np.ndim(result) else (result, 1)
        assessment, decision = self._core.update(
            self._clock(time), _bits(map(SENSOR_OF.__getitem__, results)), measured
        )
        findings, fresh, errors, failing, patterns, aerobic, pulses_disagree = assessment
        state, cause, urgent, parameters, measure, show, send = decision
        return Decision(
            state=STATES[state],
            cause=CAUSES[cause],
            urgent=urgent,
            parameters=_members(parameters, PARAMETERS),
            measure=_members(measure, SENSORS),
            show=_MESSAGES[show],
            send=_DISPATCHES[send],
            findings={
                name: Finding(
                    value=value, zone=ZONE_NAMES[zone], mean=mean, mean_zone=ZONE_NAMES[mean_zone], beyond_table=beyond
                )
                for name, (value, zone, mean, mean_zone, beyond) in zip(PARAMETERS, findings, strict=True)
                if not math.isnan(value)
            },
            fresh=_members(fresh, PARAMETERS),
            errors=_members(errors, PARAMETERS),
            failing=_members(failing, SENSORS),
            patterns=_members(patterns, PATTERNS),
            aerobic=aerobic,
            pulses_disagree=pulses_disagree,
        )

    def _clock(self, time: float) -> int:
        if not self._time <= time <= _LONGEST_TIME:
            raise InputError(f"the time {time:g} is earlier than the last one, or is not in seconds")
        self._time = time
        return round(1000 * float(time))


def _position(name: str, names: Sequence[str]) -> int:
    if name not in names:
        raise InputError(f"{name!r} is not one of {', '.join(names)}")
    return names.index(name)


def _bits(sensors: Iterable[str]) -> int:
    return sum(1 << _position(sensor, SENSORS) for sensor in set(sensors))


def _members(bits: int, names: Sequence[str]) -> tuple[str, ...]:
    return tuple(name for position, name in enumerate(names) if bits >> position & 1)
