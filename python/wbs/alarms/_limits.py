"""The limits at which alarms sound."""

from dataclasses import dataclass

from wbs._base.errors import InputError

_RANGES = {
    "asystole_seconds": (2, 10),
    "bradycardia_bpm": (20, 100),
    "tachycardia_bpm": (20, 250),
    "exercise_bpm": (0, 300),
    "recovery_seconds": (0, 3600),
    "spo2_percent": (50, 98),
    "spo2_seconds": (0, 600),
    "stillness_seconds": (1, 600),
}


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The thresholds of the alarms.

    `exercise_bpm` replaces `tachycardia_bpm`, if higher, during exercise and for `recovery_seconds` after it.
    """

    asystole_seconds: float = 4
    bradycardia_bpm: float = 40
    tachycardia_bpm: float = 140
    exercise_bpm: float = 220
    recovery_seconds: float = 180
    spo2_percent: float = 90
    spo2_seconds: float = 10
    stillness_seconds: float = 10  # after a fall

    def __post_init__(self) -> None:
        for name, (lowest, highest) in _RANGES.items():
            if not lowest <= (value := getattr(self, name)) <= highest:
                raise InputError(f"{name} must be from {lowest} to {highest}, not {value}")
        if self.tachycardia_bpm <= self.bradycardia_bpm:
            raise InputError("tachycardia_bpm must be above bradycardia_bpm")
