"""Scenarios: what happens to a wearer, and when."""

import os
from dataclasses import KW_ONLY, dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal, get_args

from wbs._base.errors import InputError
from wbs._base.toml import Strict, read_toml
from wbs._signals.source import MAX_DAYS

Rhythm = Literal["sinus", "atrial_fibrillation", "ventricular_fibrillation", "asystole", "ventricular_tachycardia"]
Contact = Literal["good", "loose", "off"]

_FORMAT_VERSION = 1
_SHIPPED = Path(__file__).with_name("_scenarios")
_LONGEST = MAX_DAYS * 86400
_MOST_CHANGES = 10_000

# The value until a change states another, the least and the most.
NUMBERS = {
    "bpm": (70, 20, 220),
    "systolic": (120, 40, 280),
    "diastolic": (80, 20, 200),
    "pep": (0.08, 0.03, 0.2),
    "ptt": (0.07, 0.02, 0.2),
    "sa": (0.01, 0, 0.2),
    "spo2": (97, 30, 100),
    "breaths_per_min": (15, 2, 60),
    "breath_depth": (1, 0, 3),
    "temperature": (33, 15, 43),
    "tilt": (0, 0, 180),
    "motion": (0, 0, 3),
    "bounce": (0, 0, 1.5),
    "cadence": (110, 30, 240),
    "ambient": (1, 0, 100),
}
# The first choice holds until a change states another.
CHOICES = {"rhythm": get_args(Rhythm), "contact": get_args(Contact), "electrodes": get_args(Contact)}


@dataclass(frozen=True)
class Change(Strict):
    """From `at` seconds on, each stated number moves to its new value in a straight line that takes `over` seconds.

    Words change at once. docs/simulation.md gives the units, defaults and ranges.
    """

    at: float
    _: KW_ONLY
    over: float = 0.0
    bpm: float | None = None
    rhythm: Rhythm | None = None
    systolic: float | None = None
    diastolic: float | None = None
    pep: float | None = None
    ptt: float | None = None
    sa: float | None = None
    spo2: float | None = None
    breaths_per_min: float | None = None
    breath_depth: float | None = None
    temperature: float | None = None
    tilt: float | None = None
    motion: float | None = None
    bounce: float | None = None
    cadence: float | None = None
    fall: float | None = None
    ambient: float | None = None
    contact: Contact | None = None
    electrodes: Contact | None = None

    def __post_init__(self) -> None:
        ranges = {"at": (0, _LONGEST), "over": (0, _LONGEST), "fall": (1, 16)}
        for name, (least, most) in (ranges | {name: limits[1:] for name, limits in NUMBERS.items()}).items():
            if (value := getattr(self, name)) is not None and not least <= value <= most:
                raise InputError(f"{name} must be from {least} to {most}, not {value:g}")
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


@dataclass(frozen=True)
class Scenario(Strict):
    """A timeline of `changes`, in order. `start` is the date and time at 0 s, where the time of day matters."""

    seconds: float
    changes: tuple[Change, ...] = ()
    _: KW_ONLY
    description: str = ""
    start: datetime | None = None
    mains_hz: float = 50.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "changes", tuple(self.changes))
        if not 1 <= self.seconds <= _LONGEST:
            raise InputError(f"seconds must be from 1 to {_LONGEST} ({MAX_DAYS} days), not {self.seconds:g}")
        if not 45 <= self.mains_hz <= 65:
            raise InputError(f"mains_hz must be from 45 to 65, not {self.mains_hz:g}")
        if self.start and not 2002 <= self.start.year <= 2084:  # what both Unix time in a CSV and EDF can tell
            raise InputError(f"start must lie in the years 2002 to 2084, not {self.start.year}")
        if len(self.changes) > _MOST_CHANGES:
            raise InputError(f"a scenario has at most {_MOST_CHANGES} changes, not {len(self.changes)}")
        for earlier, later in zip(self.changes, self.changes[1:], strict=False):
            if later.at < earlier.at:
                raise InputError(f"the change at {later.at:g} s follows one at {earlier.at:g} s; put them in order")

    @staticmethod
    def shipped() -> list[str]:
        """The names of the scenarios that come with the package."""
        return sorted(path.stem for path in _SHIPPED.glob("*.toml"))

    @classmethod
    def load(cls, name: str | os.PathLike[str]) -> "Scenario":
        """A shipped scenario by its name, or a TOML file by its path."""
        path = _SHIPPED / f"{name}.toml" if name in cls.shipped() else Path(name)
        if not path.exists():
            raise InputError(f"there is no scenario '{name}'; give a TOML file or one of {', '.join(cls.shipped())}")
        return read_toml(path, cls, "scenario", _FORMAT_VERSION, "docs/simulation.md has an example")
