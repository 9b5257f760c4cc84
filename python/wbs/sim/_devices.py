"""What each device would record of a wearer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from wbs._base.errors import InputError
from wbs._signals.kinds import recognize
from wbs.io import Recording, Signal
from wbs.sim._body._cuff import opening_for
from wbs.sim._body._waves import Floats, Table
from wbs.sim._body._wearer import Source, Wearer

Device = Literal["ring", "patch", "wrist", "cuff"]

_BLOCK = 1 << 15  # samples
_AXES = ("acc_x", "acc_y", "acc_z")
_TICK = 0.2  # s between the cuff's decisions
_FIRST_INFLATION = 10.0  # s
_LONG_SCENARIO, _LONG_PERIOD, _SHORT_PERIOD = 6 * 3600, 1800, 180  # s; the periods are between inflations
_MARGIN, _DEFLATION = 30.0, 3.0  # mmHg beyond the wearer's pressures, and mmHg/s
_LOWEST, _HIGHEST, _LONGEST = 20.0, 290.0, 150.0  # mmHg, mmHg, s


@dataclass(frozen=True)
class Sensor:
    """A sensor's columns in a recording, under names that `wbs.read` recognizes."""

    columns: tuple[str, ...]
    unit: str
    decimals: int


SENSORS = {
    "ecg": Sensor(("ecg",), "mV", 3),
    "scg": Sensor(("scg",), "g", 5),
    "red": Sensor(("red",), "counts", 0),
    "ir": Sensor(("ir",), "counts", 0),
    "reference": Sensor(("ppg_ref",), "counts", 0),
    "chest": Sensor(("ppg_1", "ppg_2", "ppg_3"), "counts", 0),
    "ambient": Sensor(("ambient",), "counts", 0),
    "acc": Sensor(_AXES, "g", 3),
    "trunk_acc": Sensor(_AXES, "g", 3),
    "temperature": Sensor(("temperature",), "degC", 2),
    "cuff": Sensor(("cuff",), "mmHg", 3),
}
DEVICES = {  # the usual rate in Hz, and the sensors
    "ring": (100, ("red", "ir", "reference", "ambient")),
    "patch": (250, ("ecg", "scg", "chest", "ambient", "trunk_acc")),
    "wrist": (250, ("ecg", "red", "ir", "ambient", "acc", "temperature", "cuff")),
    "cuff": (50, ("cuff", "trunk_acc")),
}


class Recorder:
    """Some sensors on a new wearer for the length of its scenario, with the LEDs at a unit of drive."""

    def __init__(self, wearer: Wearer, sensors: Sequence[str]) -> None:
        self.wearer, self._sensors = wearer, sensors
        self.columns = [(name, SENSORS[sensor]) for sensor in sensors for name in SENSORS[sensor].columns]
        self.length = round(wearer.scenario.seconds * wearer.fs)

    def blocks(self) -> Iterator[tuple[Floats, Table]]:
        """The samples, a column each, and the beats among them."""
        steps = _cuff_steps(self.wearer) if "cuff" in self._sensors else iter([self.length])
        left = self.length
        while left:
            count = min(next(steps), left)
            left -= count
            for first in range(0, count, _BLOCK):
                yield self._block(min(_BLOCK, count - first))

    def whole(self) -> Recording:
        """All of it, in memory."""
        values = np.concatenate([block.T for block, _ in self.blocks()], axis=1)
        signals = [
            Signal(name, recognize(name), column, sensor.unit, self.wearer.fs)
            for (name, sensor), column in zip(self.columns, values, strict=True)
        ]
        return Recording(signals, self.wearer.scenario.start)

    def _block(self, count: int) -> tuple[Floats, Table]:
        seen = self.wearer.step(count, *self._sensors, "beats")
        for light in seen.keys() & {"red", "ir", "reference", "chest"}:
            seen[light] = (seen[light].T + seen["ambient"]).T
        rounded = [seen[sensor].round(SENSORS[sensor].decimals) for sensor in self._sensors]
        return np.column_stack(rounded), seen["beats"]


def recorder(device: str, scenario: Source, fs: float | None, seed: int) -> Recorder:
    """A device on a new wearer."""
    if device not in DEVICES:
        raise InputError(f"there is no device {device!r}; the devices are {', '.join(DEVICES)}")
    usual, sensors = DEVICES[device]
    return Recorder(Wearer(scenario, usual if fs is None else fs, seed=seed), sensors)


def record(kind: Device, scenario: Source, *, fs: float | None = None, seed: int = 0) -> Recording:
    """What a ring, patch, wrist unit or cuff would record in a scenario, whole and ready for `wbs.analyze`.

    A `Wearer` of the same scenario and seed has the truth.
    """
    return recorder(kind, scenario, fs, seed).whole()


def _cuff_steps(wearer: Wearer) -> Iterator[int]:
    """Work the pump and valve as an operator who knows the wearer's pressure would. Yields the samples to wait."""
    period = _LONG_PERIOD if wearer.scenario.seconds >= _LONG_SCENARIO else _SHORT_PERIOD
    tick, due = max(round(_TICK * wearer.fs), 1), _FIRST_INFLATION
    while True:
        yield round((due - wearer.time) * wearer.fs)
        (truth,) = wearer.truth(due)
        top = np.fmin(np.nan_to_num(truth["systolic"], nan=120) + _MARGIN, _HIGHEST)
        bottom = np.fmax(truth["diastolic"] - _MARGIN, _LOWEST)
        wearer.set_cuff(pump=1, valve=0)
        while wearer.cuff_air < top:
            yield tick
        while (air := wearer.cuff_air) > bottom and wearer.time < due + _LONGEST:
            wearer.set_cuff(pump=0, valve=opening_for(_DEFLATION, air))
            yield tick
        wearer.set_cuff(valve=1)
        due += period
