"""Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file."""

from dataclasses import dataclass
from math import nan
from typing import Annotated, Literal

from wbs._core.fields import TEXT, one_of, or_missing, set_of
from wbs._core.generated import alarms as _alarms
from wbs._core.generated import bp as _bp
from wbs._core.generated import care as _care
from wbs._core.generated import ecg as _ecg
from wbs._core.generated import motion as _motion

LARGEST_FRAME = 552


@dataclass(frozen=True, slots=True, kw_only=True)
class Losses:
    """In frames. Noise between two zeros counts as one.

    Attributes:
        malformed: Cut short, or not COBS
        missed: Live frames that never came whole, by the sequence numbers of one source and boot
    """

    malformed: int = 0
    oversized: int = 0
    bad_crc: int = 0
    unknown_version: int = 0
    unknown_type: int = 0
    missed: int = 0


DeviceKind = Literal["ring", "patch", "wrist", "cuff"]
DEVICE_KINDS: tuple[DeviceKind, ...] = ("ring", "patch", "wrist", "cuff")

UNKNOWN_BATTERY = 255


@dataclass(slots=True, kw_only=True)
class DeviceStatus:
    """Battery and memory, and each kind of loss.

    Attributes:
        battery: percent
        memory: percent. Of the outbox in use
        pending: Stored frames that await an acknowledgment
        dropped_stored: Stored frames given up for lack of room, since the storage was new
        dropped_live: Frames that a slow link had no room for, since the boot
        rejected: Received frames that could not be read, since the boot
        storage_faults: Failed operations and damaged records, since the boot
    """

    kind: Annotated[str, one_of(DEVICE_KINDS)]
    battery: Annotated[int | None, or_missing(UNKNOWN_BATTERY)] = None
    memory: int = 0
    pending: int = 0
    dropped_stored: int = 0
    dropped_live: int = 0
    rejected: int = 0
    storage_faults: int = 0


Signal = Literal[
    "ecg", "scg", "ppg", "red", "ir", "ambient", "reference", "acc_x", "acc_y", "acc_z", "cuff", "temperature"
]
SIGNALS: tuple[Signal, ...] = (
    "ecg",
    "scg",
    "ppg",
    "red",
    "ir",
    "ambient",
    "reference",
    "acc_x",
    "acc_y",
    "acc_z",
    "cuff",
    "temperature",
)


@dataclass(slots=True)
class Channel:
    """A sample travels as 24 bits with a sign, and means `(count + zero) * scale` in the signal's unit."""

    signal: Annotated[str, one_of(SIGNALS)]
    scale: float = 1.0
    zero: int = 0


MOST_CHANNELS = 8
MISSING_SAMPLE = -8388608


@dataclass(slots=True)
class Stream:
    """What the samples with this stream's number hold. It does not change within a boot."""

    stream: int
    rate_hz: float
    channels: tuple[Channel, ...]


@dataclass(slots=True)
class Samples:
    """Consecutive sample periods. The frame's time is that of the first.

    Attributes:
        first: Sample periods from the stream's origin, so that a jump is a gap
        packed: Three bytes for each channel, the lowest first, a period after the other
    """

    stream: int
    channel_count: int
    first: int
    packed: bytes


BeatSource = Literal["ecg", "pulse"]
BEAT_SOURCES: tuple[BeatSource, ...] = ("ecg", "pulse")


@dataclass(slots=True, kw_only=True)
class Beat:
    """An R peak or a systolic peak, at the frame's time.

    Attributes:
        interval: s
    """

    source: Annotated[str, one_of(BEAT_SOURCES)]
    interval: float = nan
    quality: float = 0.0
    unusual: bool = False
    label: Annotated[str, one_of(_ecg.BEAT_LABELS)] = ""


CuffFault = Literal["", "overpressure", "timeout", "leak", "sensor", "canceled"]
CUFF_FAULTS: tuple[CuffFault, ...] = ("", "overpressure", "timeout", "leak", "sensor", "canceled")


@dataclass(slots=True, kw_only=True)
class Vitals:
    """Whatever was measured at the frame's time.

    Attributes:
        heart_rate: bpm
        spo2: percent
        pat: s
        ptt: s
        sa: g. The SCG's amplitude
        systolic: mmHg
        diastolic: mmHg
        mean: mmHg
        qrs: s
        qt: s
        activity: g
        cadence: steps a minute
        temperature: degrees Celsius. At the skin
        taken: a bit for each Sensor. What was tried, with or without a reading
        cuffless: The pressure is from transit times
        outside: And beyond their calibrated range
        patterns: a bit for each Pattern
        zones: By parameter
    """

    heart_rate: float = nan
    heart_rate_quality: float = 0.0
    spo2: float = nan
    spo2_quality: float = 0.0
    pat: float = nan
    ptt: float = nan
    sa: float = nan
    transit_quality: float = 0.0
    systolic: float = nan
    diastolic: float = nan
    mean: float = nan
    pressure_quality: float = 0.0
    qrs: float = nan
    qt: float = nan
    activity: float = nan
    cadence: float = nan
    temperature: float = nan
    taken: Annotated[tuple[str, ...], set_of(_care.SENSORS)] = ()
    who_class: Annotated[str, one_of(_care.WHO_CLASSES)] = ""
    cuff_failure: Annotated[_bp.CuffFailure | None, one_of(_bp.CUFF_FAILURES)] = None
    cuff_fault: Annotated[str, one_of(CUFF_FAULTS)] = ""
    cuffless: bool = False
    outside: bool = False
    irregular: bool = False
    moving: bool = False
    lying: bool = False
    manual: bool = False
    aerobic: bool = False
    wear: Annotated[_motion.WearState, one_of(_motion.WEAR_STATES)] = _motion.WearState.UNKNOWN
    state: Annotated[str, one_of(_care.CARE_STATES)] = "well"
    patterns: Annotated[tuple[str, ...], set_of(_care.PATTERNS)] = ()
    zones: tuple[Annotated[str, one_of(_care.ZONES)], ...] = ("", "", "", "", "")


MISSING_MICROVOLTS = -32768


@dataclass(slots=True, kw_only=True)
class EcgStrip:
    """A piece of one lead. The frame's time is the strip's start in every piece, and tells strips apart.

    Attributes:
        lead: From 0 to 11: I, II, III, aVR, aVL, aVF, V1 to V6
        first: Samples from the strip's start
        microvolts: -32768 is missing
    """

    lead: int
    rate_hz: float
    first: int
    last: bool
    microvolts: tuple[int, ...]


@dataclass(slots=True, kw_only=True)
class Alarm:
    """An alarm that the device has raised or cleared, at the frame's time."""

    kind: Annotated[_alarms.AlarmKind, one_of(_alarms.ALARM_KINDS)]
    priority: Annotated[_alarms.Priority, one_of(_alarms.ALARM_PRIORITIES)]
    reason: Annotated[str, one_of(_alarms.ALARM_REASONS)]
    raised: bool
    value: float = nan


@dataclass(slots=True, kw_only=True)
class Alert:
    """The escalation's alert: raised, perhaps raised again as it spreads, and cleared.

    Attributes:
        parameters: a bit for each Parameter
        patterns: a bit for each Pattern
        values: By parameter
        zones: By parameter
    """

    cause: Annotated[str, one_of(_care.ALERT_CAUSES)]
    raised: bool
    urgent: bool = False
    parameters: Annotated[tuple[str, ...], set_of(_care.PARAMETERS)] = ()
    patterns: Annotated[tuple[str, ...], set_of(_care.PATTERNS)] = ()
    values: tuple[float, ...] = (nan, nan, nan, nan, nan)
    zones: tuple[Annotated[str, one_of(_care.ZONES)], ...] = ("", "", "", "", "")


@dataclass(slots=True)
class ClockChanged:
    """Stored when the clock is set, so that its header dates that boot's earlier results even after a reboot.

    Attributes:
        previous: ms. The clock before
    """

    previous: int = 0


Outcome = Literal["done", "refused", "unsupported", "storage_fault"]
OUTCOMES: tuple[Outcome, ...] = ("done", "refused", "unsupported", "storage_fault")

Setting = Literal[
    "duty",
    "cuff_interval_seconds",
    "limits",
    "limit_choice",
    "alarm_limits",
    "upright",
    "cuffless",
    "spo2_curve",
    "streaming",
    "",
]
SETTINGS: tuple[Setting, ...] = (
    "duty",
    "cuff_interval_seconds",
    "limits",
    "limit_choice",
    "alarm_limits",
    "upright",
    "cuffless",
    "spo2_curve",
    "streaming",
    "",
)


@dataclass(slots=True, kw_only=True)
class Answer:
    """The outcome of the command with this boot and sequence. Unless it is done, nothing has changed."""

    boot: int
    sequence: int
    outcome: Annotated[str, one_of(OUTCOMES)]
    refused: Annotated[str, one_of(SETTINGS)] = ""


@dataclass(frozen=True, kw_only=True)
class CurrentSettings:
    """All that can be set on a device, which keeps them all and uses those that concern it.

    The reply to `GetSettings`.

    Attributes:
        cuff_interval_seconds: The ambulatory cuff's: from 300, or 0 for by hand only
        upright: g. While standing: from 0.5 to 1.5 long, or all 0 until calibrated
        spo2_curve: A polynomial in the ratio, the constant first
        streaming: Raw samples and beats
    """

    duty: _care.Duty
    cuff_interval_seconds: int
    limits: _care.ZoneLimits
    limit_choice: Annotated[str, one_of(_care.LIMIT_CHOICES)]
    alarm_limits: _alarms.Limits
    upright: tuple[float, ...]
    cuffless: _bp.CufflessProfile
    spo2_curve: tuple[float, ...]
    streaming: bool


@dataclass(slots=True)
class Acknowledge:
    """The stored frame with this boot and sequence is safe, and the destination may erase it. It gets no answer."""

    boot: int
    sequence: int


@dataclass(slots=True)
class Measure:
    """Measure now, with those of the sensors that the device has.

    Attributes:
        sensors: a bit for each Sensor
    """

    sensors: Annotated[tuple[str, ...], set_of(_care.SENSORS)] = ("optical", "ecg", "cuff")


@dataclass(slots=True)
class ShowText:
    """Show a text to the wearer. Done means that it was shown.

    Attributes:
        text: UTF-8 without control characters, and not empty
    """

    text: Annotated[str, TEXT]


@dataclass(slots=True)
class SetClock:
    """Set the device's clock.

    Attributes:
        now: ms. Unix time
    """

    now: int


@dataclass(slots=True, kw_only=True)
class GetSettings:
    """Ask for `CurrentSettings`, which comes before the answer."""


@dataclass(frozen=True, kw_only=True)
class SetSettings:
    """Change all the settings that are given, or none if one is refused.

    Attributes:
        cuff_interval_seconds: The ambulatory cuff's: from 300, or 0 for by hand only
        upright: g. While standing: from 0.5 to 1.5 long, or all 0 until calibrated
        spo2_curve: A polynomial in the ratio, the constant first
        streaming: Raw samples and beats
    """

    duty: _care.Duty | None = None
    cuff_interval_seconds: int | None = None
    limits: _care.ZoneLimits | None = None
    limit_choice: Annotated[str, one_of(_care.LIMIT_CHOICES)] | None = None
    alarm_limits: _alarms.Limits | None = None
    upright: tuple[float, ...] | None = None
    cuffless: _bp.CufflessProfile | None = None
    spo2_curve: tuple[float, ...] | None = None
    streaming: bool | None = None


@dataclass(slots=True, kw_only=True)
class Download:
    """Ask for all that is stored. A status follows, and another when nothing is pending."""


@dataclass(slots=True, kw_only=True)
class CalibrateUpright:
    """Take the present posture as upright. The wearer must stand still."""


Report = (
    DeviceStatus | Stream | Samples | Beat | Vitals | EcgStrip | Alarm | Alert | ClockChanged | Answer | CurrentSettings
)
MESSAGES: dict[int, type] = {
    1: DeviceStatus,
    2: Stream,
    3: Samples,
    4: Beat,
    5: Vitals,
    6: EcgStrip,
    7: Alarm,
    8: Alert,
    9: ClockChanged,
    10: Answer,
    11: CurrentSettings,
    64: Acknowledge,
    65: Measure,
    66: ShowText,
    67: SetClock,
    68: GetSettings,
    69: SetSettings,
    70: Download,
    71: CalibrateUpright,
}
