"""The virtual wearer."""

import operator
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wbs._base.errors import InputError
from wbs.sim._body._cuff import Air, Arm
from wbs.sim._body._heart import Heart
from wbs.sim._body._scenario import CHOICES, NUMBERS, Scenario
from wbs.sim._body._sensors import Stretch, ambient_light, generator
from wbs.sim._body._timeline import ARRESTS, Timeline
from wbs.sim._body._waves import Floats, Table

Source = Scenario | str | os.PathLike[str]

_SAMPLED = ("ecg", "scg", "red", "ir", "reference", "chest", "acc", "trunk_acc", "temperature", "arterial")
_NAMES = (*_SAMPLED, "ambient", "cuff", "beats")
_RATES = (1, 4000)  # Hz
# Samples are made in stretches on a fixed grid and handed out in slices, so a small step is cheap and any steps agree.
_STRETCH = 8192
_TRUTH = np.dtype([*((name, np.float64) for name in ("time", *NUMBERS)), *((name, "U24") for name in CHOICES)])
_ARM = Arm()
_CUFF_SIZES = (0.2, 5)


class Wearer:
    """A seeded body that lives through a scenario, sampled at `fs` Hz. After the scenario's end it stays as it is.

    The samples depend neither on the sizes of the steps nor on which sensors are read. Wearers of one scenario and
    seed are the same body at any `fs`. Memory is constant.
    """

    def __init__(self, scenario: Source, fs: float, *, seed: int = 0) -> None:
        if not _RATES[0] <= fs <= _RATES[1]:
            raise InputError(f"the sampling rate must be from {_RATES[0]} to {_RATES[1]} Hz, not {fs:g}")
        if operator.index(seed) < 0:
            raise InputError(f"the seed must be 0 or more, not {seed}")
        self.scenario = scenario if isinstance(scenario, Scenario) else Scenario.load(scenario)
        self._fs, self._seed = fs, seed
        self._timeline = Timeline(self.scenario)
        self._heart = Heart(self._timeline, generator(seed, "heart"))
        self._air = Air()
        self._position = 0
        self._number, self._stretch = 0, self._make_stretch(0)

    @property
    def fs(self) -> float:
        """Samples a second."""
        return self._fs

    @property
    def time(self) -> float:
        """The time of the next sample, in seconds."""
        return self._position / self._fs

    @property
    def cuff_air(self) -> float:
        """The true pressure of the cuff's air now, in mmHg, without the arm's pulse or the sensor's noise."""
        return float(self._air.pressure(np.array(self.time)))

    def step(self, samples: int, *names: str) -> dict[str, NDArray[Any]]:
        """Live through the next samples, and return these sensors' share of them. With none, time just passes.

        Args:
            samples: How many.
            names: Any of `ecg` (mV), `scg` (g), `acc` and `trunk_acc` (g, three columns), `temperature` (Celsius) and
                `cuff` (mmHg); `red`, `ir`, `reference` and `chest` (three columns), in counts for a unit of LED drive
                and without the `ambient` light; and as truth, `arterial` (mmHg) and the table `beats`.
        """
        if operator.index(samples) < 0:
            raise InputError(f"a wearer cannot step back, as by {samples} samples")
        for name in names:
            if name not in _NAMES:
                raise InputError(f"there is no sensor {name!r}; the sensors are {', '.join(_NAMES)}")
        parts: dict[str, list[NDArray[Any]]] = {name: [] for name in names}
        for span in self._spans(samples) if names else ():
            for name, found in parts.items():
                found.append(self._read(name, span))
        self._position += samples
        return {name: np.concatenate(found) for name, found in parts.items()}

    def set_cuff(
        self,
        *,
        pump: float | None = None,
        valve: float | None = None,
        leak: float | None = None,
        size: float | None = None,
    ) -> None:
        """Change what is given, from the next sample on. At first the pump is off, the valve open and the cuff tight.

        Args:
            pump: From 0 to 1, which fills an empty cuff at 20 mmHg/s and stalls at 600 mmHg.
            valve: From 0, closed, to 1. Each second lets out 2 `valve`^2 of the pressure.
            leak: The share of the pressure that is lost each second, up to 1.
            size: From 0.2 to 5 times the usual cuff. Pump and valve are that much slower.
        """
        given = {name: value for name, value in (("pump", pump), ("valve", valve), ("leak", leak)) if value is not None}
        for name, value in given.items():
            if not 0 <= value <= 1:
                raise InputError(f"{name} must be from 0 to 1, not {value:g}")
        if size is not None:
            if not _CUFF_SIZES[0] <= size <= _CUFF_SIZES[1]:
                raise InputError(f"size must be from {_CUFF_SIZES[0]} to {_CUFF_SIZES[1]}, not {size:g}")
            given["size"] = size
        if any(value != getattr(self._air, name) for name, value in given.items()):
            self._air = replace(self._air, since=self.time, initial=self.cuff_air, **given)

    def ambient(self, times: ArrayLike) -> Floats:
        """The counts that a photodiode gives with its LEDs off, mains flicker included, between samples too."""
        return ambient_light(self._timeline, self.scenario.mains_hz, np.asarray(times, np.float64))

    def truth(self, times: ArrayLike) -> Table:
        """The scenario's quantities at any times, a column each. Those of the heartbeat are NaN in an arrest."""
        t, timeline = np.asarray(times, np.float64).ravel(), self._timeline
        table = np.empty(len(t), _TRUTH)
        for name in NUMBERS:
            table[name] = timeline[name](t)
        for name, choices in CHOICES.items():
            table[name] = np.array(choices)[getattr(timeline, name)(t)]
        table["time"], table["ptt"], table["sa"] = t, timeline.ptt(t), timeline.sa(t)
        for name in ("bpm", "systolic", "diastolic", "pep", "ptt", "sa"):
            table[name][np.isin(timeline.rhythm(t), ARRESTS)] = np.nan
        return table

    def _preview(self, most: int, names: Sequence[str]) -> tuple[Floats, dict[str, NDArray[Any]]]:
        """The times and values of the next samples, at most to the end of their stretch, without living them."""
        span = next(self._spans(most))
        return self._stretch.t[span], {name: self._read(name, span) for name in names}

    def _spans(self, samples: int) -> Iterator[slice]:
        """Move through the stretches that hold the next samples, and yield each one's part. There is at least one."""
        number, first = divmod(self._position, _STRETCH)
        for offset in range(0, max(first + samples, 1), _STRETCH):
            if number != self._number:
                self._number, self._stretch = number, self._make_stretch(number)
            yield slice(max(first - offset, 0), min(first + samples - offset, _STRETCH))
            number += 1

    def _make_stretch(self, number: int) -> Stretch:
        t = np.arange(number * _STRETCH, (number + 1) * _STRETCH) / self._fs
        return Stretch(self._timeline, self._heart, t, self._seed, number)

    def _read(self, name: str, span: slice) -> NDArray[Any]:
        stretch = self._stretch
        if name == "ambient":
            return self.ambient(stretch.t[span])
        if name == "beats":
            edges = (self._number * _STRETCH + np.array([span.start, span.stop])) / self._fs
            return stretch.beats[slice(*stretch.beats["time"].searchsorted(edges))]
        if name == "cuff":
            air = self._air.pressure(stretch.t[span])
            felt = _ARM.felt(air, stretch.arterial[span], stretch.cuff_disturbance[span])
            return np.asarray(air + stretch.cuff_coupling[span] * felt + stretch.cuff_noise[span])
        return np.asarray(getattr(stretch, name)[span])
