"""Alarms from ECG, PPG, oxygen saturation and acceleration."""

from wbs.alarms._alarm import Alarm, AlarmKind, Priority
from wbs.alarms._limits import Limits
from wbs.alarms._monitor import Monitor, detect

__all__ = ["Alarm", "AlarmKind", "Limits", "Monitor", "Priority", "detect"]
