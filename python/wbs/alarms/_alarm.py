"""An alarm, and the words for its reasons."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from wbs._arrays import Table
from wbs._core.generated.alarms import ALARM_KINDS, ALARM_PRIORITIES, ALARM_REASONS, AlarmKind, Priority

ARRESTS = (AlarmKind.ASYSTOLE, AlarmKind.VENTRICULAR_FIBRILLATION)
REASONS = {
    "no_qrs": "no QRS complex for {:.1f} s, and no sign of a pulse",
    "slow_beats": "heart rate down to {:.1f} bpm",
    "slow_pulse": "pulse rate down to {:.1f} bpm",
    "fast_beats": "heart rate up to {:.1f} bpm",
    "fast_pulse": "pulse rate up to {:.1f} bpm",
    "fibrillatory_waves": "ECG swings {:.0f} times a minute without ordered beats, and no sign of a pulse",
    "still_after_fall": "no movement after an impact of {:.1f} g",
    "low_saturation": "SpO2 down to {:.1f} %",
    "irregular_beats": "irregular beats for 30 s, as in atrial fibrillation",
    "ecg_lost": "ECG flat or missing; check the electrodes",
    "ecg_unreadable": "no readable beat in the ECG for {:.0f} s; check the wearer and the electrodes",
    "ppg_lost": "PPG flat or missing; check the sensor",
    "no_pulse": "no readable pulse for {:.0f} s; check the wearer and the sensor",
    "accelerometer_lost": "accelerometer missing or without gravity, so falls go unseen",
    "spo2_lost": "no SpO2 reading for {:.0f} s; check the sensor",
    "ventricular_beats": "a run of ventricular beats at {:.0f} bpm or more",
    "down_after_fall": "still down after an impact of {:.1f} g",
    "low_or_swapped": "SpO2 down to {:.1f} %, unless red and infrared are swapped",
    "no_heart_rate": "no heart rate for {:.0f} s, through motion or noise; the wearer is not being watched",
}


def reason_text(reason: str, value: float) -> str:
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


class Sounding:
    """Follows the core's raises and clears."""

    def __init__(self) -> None:
        self._active: dict[AlarmKind, Alarm] = {}

    def at(self, now: float) -> list[Alarm]:
        """The alarms that are active."""
        return [replace(alarm, end=now) for alarm in self._active.values()]

    def changes(self, events: Table, now: float) -> list[Alarm]:
        """An alarm for each event."""
        changes = []
        for time, number, priority, reason, value, raised in events.tolist():
            kind, time = ALARM_KINDS[number], min(time, now)
            if raised:
                why = reason_text(ALARM_REASONS[reason], value)
                alarm = Alarm(
                    kind=kind, priority=ALARM_PRIORITIES[priority], start=time, end=now, reason=why, active=True
                )
                self._active[kind] = alarm
            else:
                alarm = replace(self._active.pop(kind), end=time, active=False)
            changes.append(alarm)
        return changes


def settled(changes: Iterable[Alarm]) -> list[Alarm]:
    """Each alarm once, as it was last returned, in order of start."""
    latest = {(alarm.kind, alarm.priority, alarm.start): alarm for alarm in changes}
    return sorted(latest.values(), key=lambda alarm: alarm.start)
