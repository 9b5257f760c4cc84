"""The wrist unit's decisions, one set of results at a time."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from wbs._arrays import Table
from wbs._base.errors import InputError
from wbs._core.fields import one_of, set_of
from wbs._core.generated import care as core
from wbs._core.generated.care import LIMIT_CHOICES, SENSORS, LimitChoice
from wbs._core.stage import CLOCK_HZ, as_fields, as_record, packed
from wbs.care._limits import LimitsOption, edges_of, zone_limits

_SEVERITIES = ("deviant", "risk", "high_risk")
_SENSOR_BITS = set_of(SENSORS).write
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
class Decision(core.Assessment, core.Decision):
    """What the results so far amount to, and what to `measure`, `show` and `send` now."""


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
        assessor = core.AssessorConfig(limits=zone_limits(edges_of(limits)))
        escalation = core.EscalationConfig(sensors=tuple(sensors), out_from=one_of(_SEVERITIES).write(out_from) + 1)
        self._stream = core.TRIAGE.open(core.TriageConfig(assessor=assessor, escalation=escalation))
        self._input = core.TRIAGE.records(1)
        self._time = -_LONGEST_TIME

    def set_limits(self, limits: LimitsOption) -> None:
        """Judge the coming results by other limits."""
        self._stream.update(packed(zone_limits(edges_of(limits)), core.TRIAGE.update))

    def choose_limits(self, choice: LimitChoice) -> None:
        """Hold one limit set, or let the activity choose again."""
        self._input["limit_choice"] = one_of(LIMIT_CHOICES).write(choice)

    def observe(self, time: float, *, exercising: bool = False, lying: bool = False) -> None:
        """Note what the wearer is doing. The aerobic limits hold until 3 min after the last exercise."""
        self._take(time, observation_only=True, exercising=bool(exercising), lying=bool(lying))

    def update(self, time: float, **results: float | tuple[float, float]) -> Decision:
        """Decide on the measurements that have just ended; with none, only let the time pass.

        The keywords are `systolic diastolic spo2 qrs optical_pulse ecg_pulse cuff_pulse`. Each takes
        a value, NaN for a failed measurement, or a value and its quality.
        """
        given = self._input["results"]
        given[:] = 0
        with np.errstate(over="ignore"):
            for name, result in results.items():
                one_of(SENSOR_OF).write(name)  # which checks it
                place = given["pulse"][:, SENSORS.index(SENSOR_OF[name])] if name.endswith("_pulse") else given[name]
                place["value"], place["quality"] = np.broadcast_to(result, 2) if np.ndim(result) else (result, 1)
        given["taken"] = _SENSOR_BITS(map(SENSOR_OF.__getitem__, results))
        (event,) = self._take(time, observation_only=False)
        decision = as_record(Decision, event["decision"], **as_fields(event["assessment"]))
        return replace(
            decision, findings={name: it for name, it in decision.findings.items() if not math.isnan(it.value)}
        )

    def _take(self, time: float, **flags: bool) -> Table:
        if not self._time <= time <= _LONGEST_TIME:
            raise InputError(f"the time {time:g} is earlier than the last one, or is not in seconds")
        self._time = time
        self._input["time"]["sample"] = round(CLOCK_HZ * float(time))
        for name, value in ({"exercising": False} | flags).items():  # the posture holds until the next observation
            self._input[name] = value
        return self._stream.take(self._input.tobytes())
