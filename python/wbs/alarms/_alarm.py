"""An alarm, and the words for its reasons."""

from dataclasses import dataclass

from wbs._core.generated.alarms import AlarmKind, Priority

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
    "accelerometer_lost": "accelerometer missing, so falls go unseen",
    "spo2_lost": "no SpO2 reading for {:.0f} s; check the sensor",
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
