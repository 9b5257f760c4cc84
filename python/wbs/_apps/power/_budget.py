"""Mean current and battery life from a budget of currents and duty cycles."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from wbs._base.errors import InputError
from wbs._base.toml import Strict, read_toml

FORMAT_VERSION = 1

_EXAMPLES = Path(__file__).parent / "_budgets"

_Amount = Annotated[float, Field(ge=0, le=1e9)]
_Positive = Annotated[float, Field(ge=1e-9, le=1e9)]
_Share = Annotated[float, Field(gt=0, le=1)]


@dataclass(frozen=True)
class Consumer(Strict):
    """A part. The ways to state its time on multiply, as for an LED that pulses only during measurements."""

    current_ma: _Amount
    idle_ma: _Amount = 0.0
    count: Annotated[int, Field(ge=1, le=1_000_000)] = 1
    duty: Annotated[float, Field(ge=0, le=1)] = 1.0
    pulse_us: _Positive | None = None
    rate_hz: _Positive | None = None
    on_seconds: _Positive | None = None
    every_seconds: _Positive | None = None

    def __post_init__(self) -> None:
        if (self.pulse_us is None) != (self.rate_hz is None):
            raise InputError("pulse_us and rate_hz go together")
        if (self.on_seconds is None) != (self.every_seconds is None):
            raise InputError("on_seconds and every_seconds go together")
        if self._pulsed > 1:
            raise InputError(f"pulses of {self.pulse_us:g} us do not fit {self.rate_hz:g} times into a second")
        if self._scheduled > 1:
            raise InputError("on_seconds is longer than every_seconds")

    @property
    def _pulsed(self) -> float:
        return self.pulse_us * self.rate_hz / 1e6 if self.pulse_us and self.rate_hz else 1.0

    @property
    def _scheduled(self) -> float:
        return self.on_seconds / self.every_seconds if self.on_seconds and self.every_seconds else 1.0

    @property
    def share_on(self) -> float:
        """The share of all time in which it draws `current_ma`."""
        return self.duty * self._pulsed * self._scheduled

    @property
    def mean_ma(self) -> float:
        """Of all `count` of them."""
        return self.count * (self.share_on * self.current_ma + (1 - self.share_on) * self.idle_ma)


@dataclass(frozen=True)
class Battery(Strict):
    """`usable` is the share of the capacity that is left after aging, cold and the cut-off voltage."""

    capacity_mah: _Positive
    usable: _Share = 1.0


@dataclass(frozen=True)
class Budget(Strict):
    """Currents are those drawn from the battery."""

    battery: Battery
    consumers: dict[str, Consumer]

    def __post_init__(self) -> None:
        if not self.mean_ma > 1e-9:
            raise InputError("no consumer draws any current")

    @property
    def mean_ma(self) -> float:
        """Of the whole device."""
        return math.fsum(consumer.mean_ma for consumer in self.consumers.values())

    @property
    def hours(self) -> float:
        """Battery life."""
        return self.battery.capacity_mah * self.battery.usable / self.mean_ma

    def ranking(self) -> list[dict[str, Any]]:
        """Each consumer's `name`, `duty`, `mean_ma` and `share` of the whole, the largest first."""
        return [
            {"name": name, "duty": part.share_on, "mean_ma": part.mean_ma, "share": part.mean_ma / self.mean_ma}
            for name, part in sorted(self.consumers.items(), key=lambda item: -item[1].mean_ma)
        ]


def find_budget(name: str) -> Path:
    """A file, or else the shipped example of that name."""
    examples = {path.stem: path for path in sorted(_EXAMPLES.glob("*.toml"))}
    if name in examples and not Path(name).is_file():
        return examples[name]
    if not Path(name).exists():
        raise InputError(f"{name}: no such file; the shipped examples are {', '.join(examples)}")
    return Path(name)


def load_budget(path: Path) -> Budget:
    """Raises `InputError`, naming any bad key."""
    return read_toml(path, Budget, "power budget", FORMAT_VERSION, "`wbs design power ring --toml` prints an example")
