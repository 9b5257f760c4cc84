"""A cuff on an arm whose arterial pressure is known.

The artery is a collapsible tube: its volume follows the pressure across its wall, falling exponentially once the cuff
wins and stiffening as it is stretched. The cuff presses fully at its middle and less toward its edges, and what the
artery gains in volume compresses the cuff's air.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wbs.sim._body import _waves

Array = NDArray[np.float64]

_ATMOSPHERE = 760.0  # mmHg
_TRANSMITTED = np.array([1.0, 1.0, 1.0, 0.98, 0.95, 0.9, 0.75])  # share of the cuff's pressure, from middle to edge
_BREATHS_PER_SECOND = 0.23
PUMP_RATE = 20.0  # mmHg/s
_PUMP_STALL = 600.0  # mmHg
RELEASE_SECONDS = 0.5  # time constant of the open valve


@dataclass(frozen=True)
class Arm:
    """A wearer's arm inside a cuff. Pressures are in mmHg."""

    systolic: float = 120.0
    diastolic: float = 80.0
    bpm: float = 70.0
    irregularity: float = 0.02  # SD of the logarithm of the beat interval
    breathing: float = 2.0  # how far a breath moves the pressure either way
    collapse: float = 0.09  # per mmHg: how quickly the artery closes
    stiffening: float = 0.03  # per mmHg: how quickly it stops stretching
    artery_ml: float = 0.3  # under the cuff, with no pressure across the wall
    cuff_ml: float = 300.0
    seed: int = 0

    def arterial(self, times: Array) -> Array:
        """The pressure in the artery at these seconds, from 0. A time gives the same value in every call."""
        count = int(times.max(initial=0) * self.bpm / 30) + 8
        intervals = 60 / self.bpm * np.exp(self.irregularity * np.random.default_rng(self.seed).normal(size=count))
        onsets = np.cumsum(intervals) - intervals - 0.3
        beat = np.searchsorted(onsets, times, side="right") - 1
        wave = _waves.pressure(times - onsets[beat], intervals[beat], self.bpm)
        breath = self.breathing * np.sin(2 * np.pi * _BREATHS_PER_SECOND * times)
        return np.asarray(self.diastolic + (self.systolic - self.diastolic) * wave + breath)

    def sensed(self, air: Array, times: Array) -> Array:
        """What the cuff's sensor reads, given the pressure that its air alone would have."""
        return air + self.felt(air, self.arterial(times))

    def felt(self, air: Array, arterial: Array, muscle: Array | float = 0.0) -> Array:
        """What an artery at this pressure, and a muscle's push in mmHg, add to the air's own pressure."""
        across = arterial[:, None] - air[:, None] * _TRANSMITTED
        closing = np.exp(self.collapse * np.minimum(across, 0))
        stretching = self.collapse / self.stiffening * -np.expm1(-self.stiffening * np.maximum(across, 0))
        volume = self.artery_ml * (closing + stretching).mean(axis=1)
        contact = -np.expm1(-np.maximum(air, 0) / 15)  # a slack cuff does not feel the arm
        return np.asarray(contact * (air + _ATMOSPHERE) * volume / self.cuff_ml + contact * muscle)


@dataclass(frozen=True)
class Air:
    """The air in a cuff since its pump, valve, leak or size last changed, when it stood at `initial` mmHg."""

    pump: float = 0.0
    valve: float = 1.0
    leak: float = 0.0
    size: float = 1.0
    since: float = 0.0
    initial: float = 0.0

    def pressure(self, times: Array) -> Array:
        """In closed form, so that the size of a step cannot matter."""
        inflow = self.pump * PUMP_RATE / self.size
        loss = inflow / _PUMP_STALL + self.valve**2 / RELEASE_SECONDS / self.size + self.leak
        final = inflow / loss if loss else 0.0
        return np.asarray(final + (self.initial - final) * np.exp(-loss * (times - self.since)))


def opening_for(rate: float, pressure: float) -> float:
    """The valve's opening that lets a cuff at `pressure` mmHg down at `rate` mmHg/s."""
    return float(np.sqrt(min(rate * RELEASE_SECONDS / pressure, 1)))
