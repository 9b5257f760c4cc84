"""The body of each type of frame, with the names and units of link/messages.hpp. A missing measurement is NaN."""

from dataclasses import dataclass, fields
from math import nan
from typing import Annotated, get_args

from wbs.alarms import AlarmKind, Priority
from wbs.bp import CuffFailure
from wbs.care._internal import CAUSES, PARAMETERS, PATTERNS, SENSORS, STATES, WHO_CLASSES, ZONE_NAMES
from wbs.link._fields import Conversion, one_of, set_of
from wbs.link._settings import CurrentSettings, SetSettings
from wbs.motion import WearState

# In the core's order.
SIGNALS = ("ecg", "scg", "ppg", "red", "ir", "ambient", "reference", "acc_x", "acc_y", "acc_z", "cuff", "temperature")
_CUFF_FAULTS = ("", "overpressure", "timeout", "leak", "sensor", "canceled")
ALARM_REASONS = (
    *("no_qrs", "slow_beats", "slow_pulse", "fast_beats", "fast_pulse", "fibrillatory_waves", "still_after_fall"),
    *("low_saturation", "irregular_beats", "ecg_lost", "ecg_unreadable", "ppg_lost", "no_pulse", "accelerometer_lost"),
    *("spo2_lost", "resolved", "superseded", "evidence_lost"),
)
_UNKNOWN_BATTERY = 255
_BATTERY = Conversion(
    lambda byte: None if byte == _UNKNOWN_BATTERY else byte,
    lambda percent: _UNKNOWN_BATTERY if percent is None else percent,
)

_Sensors = Annotated[tuple[str, ...], set_of(SENSORS)]
_Patterns = Annotated[tuple[str, ...], set_of(PATTERNS)]
_Zones = tuple[Annotated[str, one_of(ZONE_NAMES)], ...]  # of systolic, diastolic, SpO2, pulse and QRS
_NO_ZONES = ("",) * len(PARAMETERS)


@dataclass(slots=True, kw_only=True)
class DeviceStatus:
    """Battery and memory in percent, and each kind of loss."""

    kind: Annotated[str, one_of(("ring", "patch", "wrist", "cuff"))]
    battery: Annotated[int | None, _BATTERY] = None
    memory: int = 0
    pending: int = 0
    dropped_stored: int = 0
    dropped_live: int = 0
    rejected: int = 0
    storage_faults: int = 0


@dataclass(slots=True)
class Channel:
    """A sample means `(count + zero) * scale`, in mV, g, mmHg, degrees Celsius or counts of light."""

    signal: Annotated[str, one_of(SIGNALS)]
    scale: float = 1.0
    zero: int = 0


@dataclass(slots=True)
class Stream:
    """What the samples with this stream's number hold."""

    stream: int
    rate_hz: float
    channels: tuple[Channel, ...]


@dataclass(slots=True)
class Samples:
    """For encoding only: the decoder gives a `SampleRun`. `packed` has three bytes a sample."""

    stream: int
    channel_count: int
    first: int
    packed: bytes


@dataclass(slots=True, kw_only=True)
class Beat:
    """An R peak or a systolic peak, at the frame's time."""

    source: Annotated[str, one_of(("ecg", "pulse"))]
    interval: float = nan
    quality: float = 0.0
    unusual: bool = False


@dataclass(slots=True, kw_only=True)
class Vitals:
    """Whatever was measured at the frame's time."""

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
    taken: _Sensors = ()
    who_class: Annotated[str, one_of((*WHO_CLASSES, ""))] = ""
    cuff_failure: Annotated[CuffFailure | None, one_of((None, *CuffFailure))] = None
    cuff_fault: Annotated[str, one_of(_CUFF_FAULTS)] = ""
    cuffless: bool = False
    outside: bool = False
    irregular: bool = False
    moving: bool = False
    lying: bool = False
    manual: bool = False
    aerobic: bool = False
    wear: Annotated[WearState, one_of(WearState)] = WearState.UNKNOWN
    state: Annotated[str, one_of(STATES)] = "well"
    patterns: _Patterns = ()
    zones: _Zones = _NO_ZONES


@dataclass(slots=True, kw_only=True)
class EcgStrip:
    """A piece of the strip that starts at the frame's time. A sample of -32768 is missing."""

    lead: int
    rate_hz: float
    first: int
    last: bool
    microvolts: tuple[int, ...]


@dataclass(slots=True, kw_only=True)
class Alarm:
    """An alarm that the device has raised or cleared."""

    kind: Annotated[AlarmKind, one_of(AlarmKind)]
    priority: Annotated[Priority, one_of(Priority)]
    reason: Annotated[str, one_of(ALARM_REASONS)]
    raised: bool
    value: float = nan


@dataclass(slots=True, kw_only=True)
class Alert:
    """The escalation's alert, raised or cleared. `values` are in the order of `zones`."""

    cause: Annotated[str, one_of(CAUSES)]
    raised: bool
    urgent: bool = False
    parameters: Annotated[tuple[str, ...], set_of(PARAMETERS)] = ()
    patterns: _Patterns = ()
    values: tuple[float, ...] = (nan,) * len(PARAMETERS)
    zones: _Zones = _NO_ZONES


@dataclass(slots=True)
class ClockChanged:
    """The frame's `clock_ms` also dates the earlier results of its boot."""

    previous: int = 0


@dataclass(slots=True, kw_only=True)
class Answer:
    """The outcome of the command with this boot and sequence. `refused` names a setting."""

    boot: int
    sequence: int
    outcome: Annotated[str, one_of(("done", "refused", "unsupported", "storage_fault"))]
    refused: Annotated[str, one_of((*(field.name for field in fields(SetSettings)), ""))] = ""


@dataclass(slots=True)
class Acknowledge:
    """Lets the destination erase this stored frame. See `Frame.acknowledgment`."""

    boot: int
    sequence: int


@dataclass(slots=True)
class Measure:
    """Measure now, with those of the sensors that the device has."""

    sensors: _Sensors = SENSORS


@dataclass(slots=True)
class ShowText:
    """Show at most 160 bytes of UTF-8 to the wearer, without control characters."""

    text: Annotated[str, Conversion(lambda utf8: bytes(utf8).decode(), str.encode)]


@dataclass(slots=True)
class SetClock:
    """Set the clock to `now`, which is Unix time in milliseconds."""

    now: int


@dataclass(slots=True)
class GetSettings:
    """Ask for `CurrentSettings`."""


@dataclass(slots=True)
class Download:
    """Ask for all that is stored."""


@dataclass(slots=True)
class CalibrateUpright:
    """Take the present posture as upright. The wearer must stand still."""


@dataclass(slots=True)
class Unknown:
    """A whole frame whose type or content this release cannot read. It can still be kept and acknowledged."""

    type: int
    body: bytes


_Report = (
    DeviceStatus | Stream | Samples | Beat | Vitals | EcgStrip | Alarm | Alert | ClockChanged | Answer | CurrentSettings
)
Command = Measure | ShowText | SetClock | GetSettings | SetSettings | Download | CalibrateUpright  # each is answered
_Request = Acknowledge | Command
Message = _Report | _Request | Unknown

# _Report and _Request are in the order of the types' numbers.
CLASSES: dict[int, type] = dict((*enumerate(get_args(_Report), 1), *enumerate(get_args(_Request), 64)))
