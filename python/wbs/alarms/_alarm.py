"""An alarm, and the words for the core's numbers. All three lists follow the order in care/alarm.hpp."""

from dataclasses import dataclass
from enum import StrEnum, auto


class AlarmKind(StrEnum):
    """What an alarm is about."""

    ASYSTOLE = auto()
    BRADYCARDIA = auto()
    TACHYCARDIA = auto()
    VENTRICULAR_FIBRILLATION = auto()
    FALL = auto()
    NO_SIGNAL = auto()
    LOW_SPO2 = auto()
    ATRIAL_FIBRILLATION = auto()


class Priority(StrEnum):
    """How urgent an alarm is."""

    LOW = "low"
    MEDIUM = "medium"
    HIGH = "high"


REASONS = (
    "no QRS complex for {:.1f} s, and no sign of a pulse",
    "heart rate down to {:.1f} bpm",
    "pulse rate down to {:.1f} bpm",
    "heart rate up to {:.1f} bpm",
    "pulse rate up to {:.1f} bpm",
    "ECG swings {:.0f} times a minute without ordered beats, and no sign of a pulse",
    "no movement after an impact of {:.1f} g",
    "SpO2 down to {:.1f} %",
    "irregular beats for 30 s, as in atrial fibrillation",
    "ECG flat or missing; check the electrodes",
    "no readable beat in the ECG for {:.0f} s; check the wearer and the electrodes",
    "PPG flat or missing; check the sensor",
    "no readable pulse for {:.0f} s; check the wearer and the sensor",
    "accelerometer missing, so falls go unseen",
    "no SpO2 reading for {:.0f} s; check the sensor",
)


def reason_text(reason: int, value: float) -> str:
    """Why an alarm was raised, from the core's reason and value."""
    return REASONS[reason].format(value)


@dataclass(frozen=True, kw_only=True)
class Alarm:
    """An alarm that sounded from `start` to `end`, in seconds. While it is `active`, `end` is the end of the input."""

    kind: AlarmKind
    priority: Priority
    start: float
    end: float
    reason: str
    active: bool = False
