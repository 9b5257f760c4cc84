"""A wearer's two limit sets, and their file."""

import os
from dataclasses import astuple, dataclass, field, fields
from itertools import pairwise

import numpy as np

from wbs._arrays import Floats
from wbs._base.errors import InputError
from wbs._base.toml import Strict, read_toml
from wbs._core.generated.care import HIGHEST_EDGE, PARAMETERS, ZONES, ZoneLimits

FORMAT_VERSION = 1

SETS = tuple(item.name for item in fields(ZoneLimits))
BOUNDED_ZONES = ZONES[: ZONES.index("error")]

_UNITS = ("mmHg", "mmHg", "percent", "beats a minute", "seconds")
_NORMAL = BOUNDED_ZONES.index("normal")

_Range = tuple[float, float] | None


@dataclass(frozen=True)
class _Row(Strict):
    l3: _Range = None
    l2: _Range = None
    l1: _Range = None
    normal: _Range = None
    h1: _Range = None
    h2: _Range = None
    h3: _Range = None


@dataclass(frozen=True)
class _Set(Strict):
    systolic: _Row = field(default_factory=_Row)
    diastolic: _Row = field(default_factory=_Row)
    spo2: _Row = field(default_factory=_Row)
    pulse: _Row = field(default_factory=_Row)
    qrs: _Row = field(default_factory=_Row)


@dataclass(frozen=True)
class StatedLimits(Strict):
    """The tables of a limits file."""

    resting: _Set = field(default_factory=_Set)
    aerobic: _Set = field(default_factory=_Set)

    def applied_to(self, edges: Floats, prefix: str) -> Floats:
        """New edges, moved to the stated ranges. An error names the key after `prefix`."""
        moved = edges.copy()
        for s, p in np.ndindex(len(SETS), len(PARAMETERS)):
            row = getattr(getattr(self, SETS[s]), PARAMETERS[p])
            ranges = {z: found for z, name in enumerate(BOUNDED_ZONES) if (found := getattr(row, name))}
            name = f"{prefix}{SETS[s]}.{PARAMETERS[p]}"
            _check(name, ranges, p)
            moved[s, p] = _merged(name, ranges, edges[s, p])
        return moved


class Limits:
    """The zones of each parameter, at rest and during exercise. `Limits()` has the defaults."""

    def __init__(self) -> None:
        self._edges = np.array(astuple(ZoneLimits()), np.float32)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Limits":
        """Read the ranges that differ from the defaults. Raises `InputError`, naming any bad key or range."""
        stated = read_toml(
            path, StatedLimits, "limits file", FORMAT_VERSION, "a range is written as normal = [60, 100]"
        )
        limits = cls()
        limits._edges = stated.applied_to(limits._edges, f"{os.fspath(path)}: ")
        return limits

    def ranges(self, parameter: str, *, aerobic: bool = False) -> dict[str, tuple[float, float]]:
        """From and to, for each zone that the parameter has."""
        edges = [float(str(edge)) for edge in self._edges[int(aerobic), position_of(parameter)]]
        return {
            name: (low, high) for name, (low, high) in zip(BOUNDED_ZONES, pairwise(edges), strict=True) if low < high
        }


LimitsOption = Limits | str | os.PathLike[str] | None


def as_limits(limits: LimitsOption) -> Limits:
    """The limits themselves, those of a file, or the defaults."""
    return limits if isinstance(limits, Limits) else Limits() if limits is None else Limits.load(limits)


def edges_of(limits: LimitsOption) -> Floats:
    """What the core takes."""
    return as_limits(limits)._edges


def zone_limits(edges: Floats) -> ZoneLimits:
    """As they travel."""
    resting, aerobic = (tuple(map(tuple, rows)) for rows in edges.tolist())
    return ZoneLimits(resting, aerobic)


def position_of(parameter: str) -> int:
    """The core's number for a parameter."""
    if parameter not in PARAMETERS:
        raise InputError(f"unknown parameter {parameter!r}; there are {', '.join(PARAMETERS)}")
    return PARAMETERS.index(parameter)


def _check(name: str, ranges: dict[int, tuple[float, float]], parameter: int) -> None:
    highest = HIGHEST_EDGE[parameter]
    for z, (low, high) in ranges.items():
        if not 0 <= low <= high <= highest or (z == _NORMAL and np.float32(low) == np.float32(high)):
            raise InputError(f"{name}.{_text(z, low, high)} must ascend within 0 to {highest:g} {_UNITS[parameter]}")
    for lower, upper in pairwise(ranges):
        if ranges[lower][1] > ranges[upper][0]:
            raise InputError(f"{name}.{_text(lower, *ranges[lower])} overlaps {_text(upper, *ranges[upper])}")


def _merged(name: str, ranges: dict[int, tuple[float, float]], default: Floats) -> Floats:
    """The default edges, moved to the stated ranges. Zone z lies between edges z and z + 1."""
    edges = default.copy()
    owners: dict[int, int] = {}
    # Inner zones come last, so that a gap between two ranges falls to the more severe one.
    for z in sorted(ranges, key=lambda z: -abs(z - _NORMAL)):
        edges[z : z + 2] = ranges[z]
        owners |= {z: z, z + 1: z}
    # A zone that the defaults leave out stays out unless it is stated.
    for inner, outer in ((3, 2), (2, 1), (1, 0), (4, 5), (5, 6), (6, 7)):
        if min(inner, outer) not in ranges and inner in owners and default[outer] == default[inner]:
            edges[outer], owners[outer] = edges[inner], owners[inner]
    for z in range(len(BOUNDED_ZONES)):
        if edges[z] > edges[z + 1] or (z == _NORMAL and edges[z] == edges[z + 1]):
            culprit = owners[z] if z in owners else owners[z + 1]
            raise InputError(
                f"{name}.{_text(culprit, *ranges[culprit])} overlaps all of the default "
                f"{_text(z, default[z], default[z + 1])}; state {BOUNDED_ZONES[z]} too"
            )
    return edges


def _text(zone: int, low: float, high: float) -> str:
    return f"{BOUNDED_ZONES[zone]} ({low:g} to {high:g})"
