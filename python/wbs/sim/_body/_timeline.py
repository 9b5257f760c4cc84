"""A scenario's quantities as functions of time."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wbs._base.errors import InputError
from wbs.sim._body._scenario import CHOICES, NUMBERS, Scenario
from wbs.sim._body._waves import Floats

SINUS, ATRIAL, VENTRICULAR, ASYSTOLE, VENTRICULAR_TACHYCARDIA = range(5)
ARRESTS = (VENTRICULAR, ASYSTOLE)
GOOD, LOOSE, OFF = range(3)
LYING = 90.0  # degrees of tilt

_INSTANT = 1e-6  # s that a sudden change takes
_LEAST_PULSE_PRESSURE = 5.0  # mmHg
_PTT_PER_MMHG = 0.015  # share by which the transit shortens as the diastolic pressure rises
_ROOM, _COOLING_SECONDS = 22.0, 90.0  # degrees Celsius, and the time constant of a device's case


class Ramps:
    """A number that moves in straight lines. A move cuts short the one before it."""

    def __init__(self, first: float, moves: Iterable[tuple[float, float, float]]) -> None:
        times, values = [0.0], [first]
        self.is_stated = False
        for at, over, value in moves:
            self.is_stated = True
            now = float(np.interp(at + _INSTANT, times[-2:], values[-2:])) if at + over else value
            while times and times[-1] >= at:
                del times[-1], values[-1]
            times += [at, at + max(over, _INSTANT)]
            values += [now, value]
        self.times, self._values = np.array(times), np.array(values, np.float64)
        self._areas = np.append(0, np.cumsum(np.diff(self.times) * (self._values[1:] + self._values[:-1]) / 2))

    def __call__(self, t: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(t), self.times, self._values))

    def cycles(self, t: ArrayLike) -> Floats:
        """How many have passed since 0 s, if the number is a rate a minute."""
        knot = np.maximum(self.times.searchsorted(np.asarray(t), "right") - 1, 0)
        return np.asarray((self._areas[knot] + (t - self.times[knot]) * (self._values[knot] + self(t)) / 2) / 60)


class Switch:
    """One of several choices, by its position among them."""

    def __init__(self, moves: list[tuple[float, int]]) -> None:
        self.times = np.array([0.0, *(at for at, _ in moves)])
        self.choices = np.array([0, *(choice for _, choice in moves)])

    def __call__(self, t: ArrayLike) -> NDArray[np.int64]:
        return np.asarray(self.choices[self.latest(t)])

    def latest(self, t: ArrayLike) -> NDArray[np.intp]:
        """The index of the move that holds."""
        return np.asarray(self.times.searchsorted(np.maximum(t, 0), "right") - 1)


class Timeline:
    """`timeline["bpm"](times)` for a number, and likewise `rhythm`, `contact` and `electrodes`."""

    def __init__(self, scenario: Scenario) -> None:
        moves: dict[str, list[tuple[float, float, float]]] = {name: [] for name in NUMBERS}
        for change in scenario.changes:
            if change.fall:
                moves["tilt"].append((change.at, 0, LYING))
            for name in NUMBERS:
                if (value := getattr(change, name)) is not None:
                    moves[name].append((change.at, change.over, value))
        self._numbers = {name: Ramps(NUMBERS[name][0], moves[name]) for name in NUMBERS}
        self.rhythm, self.contact, self.electrodes = (
            Switch([(c.at, choices.index(getattr(c, name))) for c in scenario.changes if getattr(c, name)])
            for name, choices in CHOICES.items()
        )
        self.falls = [(change.at, change.fall) for change in scenario.changes if change.fall]
        self._chills = [
            float(self.contact(0) == OFF)
        ]  # at each change of contact: 0 at the skin's warmth, 1 the room's
        for seconds, contact in zip(np.diff(self.contact.times), self.contact.choices, strict=False):
            self._chills.append(float(_approach(self._chills[-1], contact == OFF, seconds)))
        knots = np.union1d(self["systolic"].times, self["diastolic"].times)
        if len(narrow := knots[self["systolic"](knots) - self["diastolic"](knots) < _LEAST_PULSE_PRESSURE]):
            raise InputError(f"at {narrow[0]:g} s, systolic is not {_LEAST_PULSE_PRESSURE:g} mmHg above diastolic")

    def __getitem__(self, name: str) -> Ramps:
        return self._numbers[name]

    def breath(self, t: ArrayLike) -> Floats:
        """From -1 to 1 at the usual depth."""
        return np.asarray(self["breath_depth"](t) * np.sin(2 * np.pi * self["breaths_per_min"].cycles(t)))

    def ptt(self, t: Floats) -> Floats:
        """To the chest. Unless the scenario states it, it follows the diastolic pressure."""
        rise = 0 if self["ptt"].is_stated else self["diastolic"](t) - NUMBERS["diastolic"][0]
        return np.asarray(self["ptt"](t) * np.exp(-_PTT_PER_MMHG * rise))

    def sa(self, t: Floats) -> Floats:
        """The SCG's height. Unless the scenario states it, it follows the pulse pressure."""
        usual = NUMBERS["systolic"][0] - NUMBERS["diastolic"][0]
        return self["sa"](t) * (1 if self["sa"].is_stated else (self["systolic"](t) - self["diastolic"](t)) / usual)

    def sensed_temperature(self, t: Floats) -> Floats:
        """The skin's, or on its way to the room's."""
        last = self.contact.latest(t)
        chill = _approach(np.array(self._chills)[last], self.contact.choices[last] == OFF, t - self.contact.times[last])
        return (1 - chill) * self["temperature"](t) + chill * _ROOM


def _approach(start: Floats | float, goal: Floats, seconds: Floats) -> Floats:
    return np.asarray(goal + (start - goal) * np.exp(-seconds / _COOLING_SECONDS))
