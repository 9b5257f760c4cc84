"""Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file."""

from dataclasses import dataclass
from typing import Annotated, Literal

from wbs._core.fields import by_name, check_range, one_of, set_of
from wbs._core.stage import INSTANT, Stage

LONGEST_SETTING = 604800
Sensor = Literal["optical", "ecg", "cuff"]
SENSORS: tuple[Sensor, ...] = ("optical", "ecg", "cuff")

Parameter = Literal["systolic", "diastolic", "spo2", "pulse", "qrs"]
PARAMETERS: tuple[Parameter, ...] = ("systolic", "diastolic", "spo2", "pulse", "qrs")

HIGHEST_EDGE = (400, 400, 100, 400, 1)
Zone = Literal["l3", "l2", "l1", "normal", "h1", "h2", "h3", "error", ""]
ZONES: tuple[Zone, ...] = ("l3", "l2", "l1", "normal", "h1", "h2", "h3", "error", "")


@dataclass(frozen=True)
class ZoneLimits:
    """For each parameter, eight ascending edges.

    Zone z lies from edge z to edge z + 1; two equal edges leave it out.

    Attributes:
        resting: Table I of Anliker et al. 2004
        aerobic: The paper gives none. These are ours, for moderate exercise
    """

    resting: tuple[tuple[float, ...], ...] = (
        (50, 60, 80, 100, 130, 160, 200, 300),
        (40, 45, 50, 60, 85, 90, 110, 140),
        (65, 80, 92, 95, 100, 100, 100, 100),
        (40, 45, 50, 60, 100, 120, 180, 250),
        (0.01, 0.04, 0.04, 0.04, 0.12, 0.12, 0.12, 0.35),
    )
    aerobic: tuple[tuple[float, ...], ...] = (
        (50, 70, 90, 100, 180, 200, 220, 300),
        (40, 45, 50, 60, 95, 105, 115, 140),
        (65, 80, 90, 93, 100, 100, 100, 100),
        (40, 45, 50, 60, 150, 170, 190, 250),
        (0.01, 0.04, 0.04, 0.04, 0.12, 0.12, 0.12, 0.35),
    )


LimitChoice = Literal["activity", "resting", "aerobic"]
LIMIT_CHOICES: tuple[LimitChoice, ...] = ("activity", "resting", "aerobic")

WhoClass = Literal["normal", "high", "hypertension", ""]
WHO_CLASSES: tuple[WhoClass, ...] = ("normal", "high", "hypertension", "")

Pattern = Literal[
    "fast_pulse_low_pressure",
    "slow_pulse_low_pressure",
    "slow_pulse_high_pressure",
    "fast_pulse_wide_qrs",
    "fast_pulse_low_spo2",
    "low_spo2_on_exertion",
    "low_spo2_lying",
]
PATTERNS: tuple[Pattern, ...] = (
    "fast_pulse_low_pressure",
    "slow_pulse_low_pressure",
    "slow_pulse_high_pressure",
    "fast_pulse_wide_qrs",
    "fast_pulse_low_spo2",
    "low_spo2_on_exertion",
    "low_spo2_lying",
)


@dataclass(frozen=True, kw_only=True)
class AssessorConfig:
    """`AssessorConfig` of schema/care.toml.

    Attributes:
        reliability: The weight of each sensor's pulse, above 0 and up to 1. The paper gives none
        fusion_seconds: from 1 to 604800. A pulse's weight falls to nothing over this time
        current_seconds: from 1 to 604800. A result is combined with later ones for this long
        recovery_seconds: up to 604800. The aerobic limits outlast the activity, as the pulse does
        errors_to_fail: from 1. Measurements in a row without any value
    """

    limits: ZoneLimits = ZoneLimits()
    reliability: tuple[float, ...] = (0.6, 1.0, 0.3)
    fusion_seconds: int = 120
    current_seconds: int = 1200
    recovery_seconds: int = 180
    errors_to_fail: int = 3

    def __post_init__(self) -> None:
        check_range(self, "fusion_seconds", "", min=1, max=604800)
        check_range(self, "current_seconds", "", min=1, max=604800)
        check_range(self, "recovery_seconds", "", max=604800)
        check_range(self, "errors_to_fail", "", min=1)


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A parameter's latest trusted value, and the mean of its last five, by the limits that held at its time.

    Attributes:
        zone: None too once the result is no longer current
        mean: Under this set of limits, of as many as there are
    """

    value: float
    zone: Annotated[str, one_of(ZONES)]
    mean: float
    mean_zone: Annotated[str, one_of(ZONES)]
    beyond_table: bool


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """`Assessment` of schema/care.toml.

    Attributes:
        fresh: a bit for each Parameter. A trusted result has just come
        errors: a bit for each Parameter. It was just measured, but cannot be trusted
        failing: a bit for each Sensor. Several measurements in a row gave no value
        patterns: a bit for each Pattern
        pulses_disagree: A sensor's pulse was over a fifth from the weightiest, and was left out
    """

    findings: Annotated[dict[str, Finding], by_name(PARAMETERS, Finding)]
    fresh: Annotated[tuple[str, ...], set_of(PARAMETERS)]
    errors: Annotated[tuple[str, ...], set_of(PARAMETERS)]
    failing: Annotated[tuple[str, ...], set_of(SENSORS)]
    patterns: Annotated[tuple[str, ...], set_of(PATTERNS)]
    aerobic: bool
    pulses_disagree: bool


CareState = Literal["well", "remeasure", "follow_up", "watch", "alert"]
CARE_STATES: tuple[CareState, ...] = ("well", "remeasure", "follow_up", "watch", "alert")

AlertCause = Literal["", "several_out", "high_risk", "pattern", "lasting", "unanswered"]
ALERT_CAUSES: tuple[AlertCause, ...] = ("", "several_out", "high_risk", "pattern", "lasting", "unanswered")

WearerMessage = Literal[
    "",
    "all_well",
    "deviant",
    "no_reading",
    "check_sensor",
    "remeasuring",
    "more_measurements",
    "out_of_range",
    "center_alerted",
]
WEARER_MESSAGES: tuple[WearerMessage, ...] = (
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

Dispatch = Literal["", "store", "report", "alarm"]
DISPATCHES: tuple[Dispatch, ...] = ("", "store", "report", "alarm")


@dataclass(frozen=True, kw_only=True)
class EscalationConfig:
    """`EscalationConfig` of schema/care.toml.

    Attributes:
        sensors: a bit for each Sensor. Those that the device can be asked for
        out_from: from 1 to 3. The least severity that is out: 1 deviant, 2 risk, 3 high risk
        answer_seconds: from 1 to 604800. How long to wait for the measurements asked for
        recheck_seconds: from 1 to 604800. Between measurements of what is out, while watching or alerting
    """

    sensors: Annotated[tuple[str, ...], set_of(SENSORS)] = ("optical", "ecg", "cuff")
    out_from: int = 2
    answer_seconds: int = 300
    recheck_seconds: int = 900

    def __post_init__(self) -> None:
        check_range(self, "out_from", "", min=1, max=3)
        check_range(self, "answer_seconds", "", min=1, max=604800)
        check_range(self, "recheck_seconds", "", min=1, max=604800)


@dataclass(frozen=True, kw_only=True)
class Decision:
    """`Decision` of schema/care.toml.

    Attributes:
        cause: Of the latest alarm sent, throughout an alert
        urgent: An alert with a high risk or several parameters out
        parameters: a bit for each Parameter. Those that led to this state
        measure: a bit for each Sensor. Start these now
    """

    state: Annotated[str, one_of(CARE_STATES)]
    cause: Annotated[str, one_of(ALERT_CAUSES)]
    urgent: bool
    parameters: Annotated[tuple[str, ...], set_of(PARAMETERS)]
    measure: Annotated[tuple[str, ...], set_of(SENSORS)]
    show: Annotated[str, one_of(WEARER_MESSAGES)]
    send: Annotated[str, one_of(DISPATCHES)]


@dataclass(frozen=True, kw_only=True)
class TriageConfig:
    """`TriageConfig` of schema/care.toml."""

    assessor: AssessorConfig = AssessorConfig()
    escalation: EscalationConfig = EscalationConfig()


TRIAGE = Stage(
    name="triage",
    settings=TriageConfig,
    config=[
        (
            "assessor",
            [
                ("limits", [("resting", "f4", (5, 8)), ("aerobic", "f4", (5, 8))]),
                ("reliability", "f4", (3,)),
                ("fusion_seconds", "i8"),
                ("current_seconds", "i8"),
                ("recovery_seconds", "i8"),
                ("errors_to_fail", "i8"),
            ],
        ),
        ("escalation", [("sensors", "i8"), ("out_from", "i8"), ("answer_seconds", "i8"), ("recheck_seconds", "i8")]),
    ],
    input=[
        ("time", INSTANT),
        ("limit_choice", "i8"),
        ("exercising", "i8"),
        ("lying", "i8"),
        ("observation_only", "i8"),
        (
            "results",
            [
                ("taken", "i8"),
                ("systolic", [("value", "f4"), ("quality", "f4")]),
                ("diastolic", [("value", "f4"), ("quality", "f4")]),
                ("spo2", [("value", "f4"), ("quality", "f4")]),
                ("qrs", [("value", "f4"), ("quality", "f4")]),
                ("pulse", [("value", "f4"), ("quality", "f4")], (3,)),
            ],
        ),
    ],
    event=[
        (
            "assessment",
            [
                (
                    "findings",
                    [
                        ("value", "f4"),
                        ("zone", "i8"),
                        ("mean", "f4"),
                        ("mean_zone", "i8"),
                        ("mean_of_five", "i8"),
                        ("beyond_table", "i8"),
                    ],
                    (5,),
                ),
                ("taken", "i8"),
                ("fresh", "i8"),
                ("errors", "i8"),
                ("failing", "i8"),
                ("patterns", "i8"),
                ("aerobic", "i8"),
                ("pulses_disagree", "i8"),
            ],
        ),
        (
            "decision",
            [
                ("state", "i8"),
                ("cause", "i8"),
                ("urgent", "i8"),
                ("parameters", "i8"),
                ("measure", "i8"),
                ("show", "i8"),
                ("send", "i8"),
            ],
        ),
    ],
    table=[
        (
            "assessment",
            [
                (
                    "findings",
                    [("value", "f8"), ("zone", "i8"), ("mean", "f8"), ("mean_zone", "i8"), ("beyond_table", "?")],
                    (5,),
                ),
                ("fresh", "i8"),
                ("errors", "i8"),
                ("failing", "i8"),
                ("patterns", "i8"),
                ("aerobic", "?"),
                ("pulses_disagree", "?"),
            ],
        ),
        (
            "decision",
            [
                ("state", "i8"),
                ("cause", "i8"),
                ("urgent", "?"),
                ("parameters", "i8"),
                ("measure", "i8"),
                ("show", "i8"),
                ("send", "i8"),
            ],
        ),
    ],
    update=[("resting", "f4", (5, 8)), ("aerobic", "f4", (5, 8))],
    refusal="the edges of each parameter's zones must ascend, within its range",
)


@dataclass(frozen=True, kw_only=True)
class Duty:
    """The wrist unit's schedule. A period of 0 means on request only.

    Attributes:
        period_seconds: By sensor; at least the measurement's length, and 300 for the cuff
        optical_seconds: from 10 to 604800. The length of a measurement
        ecg_seconds: from 10 to 604800
        temperature_period_seconds: up to 604800
        upload_period_seconds: up to 604800
        continuous: Optical and ECG measurements follow each other without a pause
    """

    period_seconds: tuple[int, ...] = (120, 28800, 28800)
    optical_seconds: int = 30
    ecg_seconds: int = 30
    temperature_period_seconds: int = 120
    upload_period_seconds: int = 28800
    continuous: bool = False


DUTY_SCHEDULE = Stage(
    name="duty_schedule",
    settings=Duty,
    config=[
        ("period_seconds", "i8", (3,)),
        ("optical_seconds", "i8"),
        ("ecg_seconds", "i8"),
        ("temperature_period_seconds", "i8"),
        ("upload_period_seconds", "i8"),
        ("continuous", "i8"),
    ],
    input=[("time", INSTANT), ("request", "i8"), ("cuff_finished", "i8"), ("may_inflate", "i8")],
    event=[
        ("sensing", "i8"),
        ("started", "i8"),
        ("ended", "i8"),
        ("read_temperature", "i8"),
        ("upload", "i8"),
        ("wake_at", INSTANT),
    ],
    table=[
        ("sensing", "i8"),
        ("started", "i8"),
        ("ended", "i8"),
        ("read_temperature", "?"),
        ("upload", "?"),
        ("wake_at", "f8"),
    ],
    refusal="a period is out of range",
)

USUAL_CUFF_INTERVAL = 1800


@dataclass(frozen=True, kw_only=True)
class CuffScheduleConfig:
    """`CuffScheduleConfig` of schema/care.toml.

    Attributes:
        interval_seconds: up to 604800. From 300; 0 measures only by hand
        first_due: Within 1e18 ms of zero
    """

    interval_seconds: int = USUAL_CUFF_INTERVAL
    first_due: float

    def __post_init__(self) -> None:
        check_range(self, "interval_seconds", "", max=604800)


CuffPhase = Literal["idle", "waiting", "start", "measuring"]
CUFF_PHASES: tuple[CuffPhase, ...] = ("idle", "waiting", "start", "measuring")

CUFF_SCHEDULE = Stage(
    name="cuff_schedule",
    settings=CuffScheduleConfig,
    config=[("interval_seconds", "i8"), ("first_due", INSTANT)],
    input=[
        ("time", INSTANT),
        ("wearer", [("rested", "i8"), ("moving", "i8"), ("lying", "i8")]),
        ("by_hand", "i8"),
        ("finished", "i8"),
        ("systolic", "f4"),
        ("diastolic", "f4"),
    ],
    event=[
        ("phase", "i8"),
        ("next_due", INSTANT),
        ("missed", "i8"),
        (
            "record",
            [
                ("time", INSTANT),
                ("systolic", "f4"),
                ("diastolic", "f4"),
                ("who_class", "i8"),
                ("moving", "i8"),
                ("lying", "i8"),
                ("manual", "i8"),
            ],
        ),
    ],
    table=[
        ("phase", "i8"),
        ("next_due", "f8"),
        ("missed", "i8"),
        (
            "record",
            [
                ("time", "f8"),
                ("systolic", "f8"),
                ("diastolic", "f8"),
                ("who_class", "i8"),
                ("moving", "?"),
                ("lying", "?"),
                ("manual", "?"),
            ],
        ),
    ],
    refusal="the interval or the first time is out of range",
)
