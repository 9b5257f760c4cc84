"""What a lack of movement means. Checked on simulation only."""

import math
from enum import StrEnum
from typing import Literal, TypeAlias

from wbs._base.errors import InputError
from wbs._core import activity as _native

Vitals: TypeAlias = Literal["no_signal", "normal", "emergency"] | None

_VITALS = (None, "no_signal", "normal", "emergency")  # in the core's order
_LATEST = 1e12  # s


class WearState(StrEnum):
    """Whether a device is worn, and how its wearer is. `RESTING` includes sleep."""

    UNKNOWN = "unknown"
    WORN = "worn"
    RESTING = "resting"
    TAKEN_OFF = "taken_off"
    POSSIBLY_UNCONSCIOUS = "possibly_unconscious"


_STATES = tuple(WearState)  # in the core's order


class WearMonitor:
    """The wear state from stillness, temperature and recent readings, after Anliker et al. 2004.

    It is checked on simulation only. docs/motion.md gives the rules.
    """

    def __init__(self) -> None:
        self._monitor = _native.WearMonitor()
        self._time = -_LATEST

    def update(
        self, time: float, *, level: float = math.nan, temperature: float = math.nan, vitals: Vitals = None
    ) -> WearState:
        """Take what is new at `time`, in seconds from any origin, and return the state.

        `level` is that of `activity`, `temperature` is the skin's in degrees Celsius, and `vitals` tells how an attempt
        to measure went: "no_signal", "normal" or "emergency".
        """
        if not self._time <= time < _LATEST:
            raise InputError(f"time must be in seconds and never run backward, but is {time}")
        if vitals not in _VITALS:
            raise InputError(f"vitals must be 'no_signal', 'normal', 'emergency' or None, not {vitals!r}")
        self._time = time
        return _STATES[self._monitor.update(round(1000 * time), level, temperature, _VITALS.index(vitals))]
