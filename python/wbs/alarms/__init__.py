"""Alarms from ECG, PPG, oxygen saturation and acceleration."""

from wbs._core.generated.alarms import AlarmKind, Limits, Priority
from wbs.alarms._alarm import Alarm
from wbs.alarms._monitor import Monitor, detect

__all__ = ["Alarm", "AlarmKind", "Limits", "Monitor", "Priority", "detect"]
