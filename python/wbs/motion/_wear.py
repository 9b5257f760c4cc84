"""What a lack of movement means. Checked on simulation only."""

import math
from typing import Literal, TypeAlias

import numpy as np

from wbs._base.errors import InputError
from wbs._core.generated.motion import VITALS_OUTCOMES, WEAR, WEAR_STATES, WearConfig, WearState
from wbs._core.stage import CLOCK_HZ

Vitals: TypeAlias = Literal["no_signal", "normal", "emergency"] | None

_VITALS = tuple(name or None for name in VITALS_OUTCOMES)
_LATEST = 1e12  # s


class WearMonitor:
    """The wear state from stillness, temperature and recent readings, after Anliker et al. 2004.

    It is checked on simulation only. docs/motion.md gives the rules.
    """

    def __init__(self) -> None:
        self._monitor = WEAR.open(WearConfig())
        self._evidence = WEAR.records(1)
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
        with np.errstate(over="ignore"):
            self._evidence[0] = (round(CLOCK_HZ * time), 0), level, temperature, _VITALS.index(vitals)
        return WEAR_STATES[int(self._monitor.take(self._evidence.tobytes())["state"][0])]
