"""How well a ring's layout keeps the pulse above what motion does to the light, and the search for the best."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, differential_evolution

from wbs._base.errors import InputError
from wbs.sim import FingerModel
from wbs.sim._internal import MAX_HALF_ANGLE, Array, Value

FINGER = FingerModel()
ANGLES = (-90.0, 90.0)  # the side with the pad; the other is its mirror image
HALF_ANGLES = (9.5, MAX_HALF_ANGLE)  # from just below what the model allows
STIFFNESSES = (20.0, 2000.0)  # mmHg/mm
FITS = (0.02, 1.0)  # mm

# Rest, half a push from 6 directions and a whole one from 12, counted from the sensor.
_PUSH_SHARES = np.repeat([0, 0.5, 1], [1, 6, 12])
_PUSH_ANGLES = np.concatenate([[0], np.arange(0, 360, 60), np.arange(0, 360, 30)])
_HOPELESS = 1000.0  # dB below zero: the score of a layout outside the model


@dataclass(frozen=True)
class Demands:
    """What a ring must keep to and withstand. Pressures are in mmHg."""

    max_pressure: float  # at rest, all around the finger
    push: float  # the rise in pressure on the side that the finger is pushed to
    twist: float  # degrees either way
    pad: float

    def __post_init__(self) -> None:
        ranges = {
            "--max-pressure": (self.max_pressure, 1, 200),
            "--push": (self.push, 0.1, 50),
            "--twist": (self.twist, 0, 10),
            "--pad": (self.pad, 0, 200),
        }
        for option, (value, low, high) in ranges.items():
            if not low <= value <= high:
                raise InputError(f"{option} takes a number from {low:g} to {high:g}, not {value:g}")
        if self.push >= self.max_pressure:
            raise InputError(
                f"a push of {self.push:g} mmHg lifts the sensor off a ring that rests at {self.max_pressure:g} mmHg "
                "or less; lower --push or raise --max-pressure"
            )


@dataclass(frozen=True)
class Layout:
    """A ring, or with arrays that broadcast, many."""

    angle: Value = FINGER.artery_angle
    half_angle: Value = FINGER.half_angle
    stiffness: Value = FINGER.lining_stiffness
    fit: Value = FINGER.finger_radius - FINGER.ring_radius  # mm by which the ring is too small

    def model(self, pad: Value = 0.0) -> FingerModel:
        radius = FINGER.finger_radius - self.fit
        return FingerModel(
            half_angle=self.half_angle, lining_stiffness=self.stiffness, ring_radius=radius, pad_pressure=pad
        )


class Rating(NamedTuple):
    """NaN where the model does not hold, at rest for the first two and in any pose for the others."""

    level: Array  # DC flux at rest
    amplitude: Array  # AC over DC at rest
    sensitivity: Array  # the range of DC over all poses, over DC at rest
    ratio_db: Array  # the least AC of any pose, over that range


class Map(NamedTuple):
    """Ratings with a row for each `y` and a column for each `x`."""

    x: Array
    y: Array
    rating: Rating


def contact_stiffness(lining: Value) -> Value:
    """Of lining and tissue in series: the pressure for each mm of overlap."""
    return 1 / (1 / lining + 1 / FINGER.tissue_stiffness)


def rate(layout: Layout, demands: Demands) -> Rating:
    """Push and twist the ring in every way that the demands allow.

    The push is a pressure and no distance, or a soft lining would seem to win merely by being loaded less.
    """
    rings = np.broadcast(layout.angle, layout.half_angle, layout.stiffness, layout.fit)

    def axis(values: Array, place: int) -> Array:
        return values.reshape(-1, *[1] * (place + rings.ndim))

    d = axis(_PUSH_SHARES, 0) * demands.push / contact_stiffness(layout.stiffness)
    q1 = layout.angle + axis(np.array([0.0, -1, 1]), 1) * demands.twist
    w = axis(np.array([-1.0, 0, 1]), 2)
    diastole, level, systole = layout.model(demands.pad).flux(d, q1 + axis(_PUSH_ANGLES, 0), q1, w, invalid="nan")
    pulse = np.abs(diastole - systole)
    # The push that first opens a gap comes from between the directions tried.
    artifact = np.where(d[-1] <= layout.fit + 1e-9, np.ptp(level, axis=(0, 1)), np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = 20 * np.log10(pulse.min(axis=(0, 1)) / artifact)
    rest = level[0, 0]
    return Rating(rest, pulse[0, 0] / rest, artifact / rest, ratio)


def placement_map(layout: Layout, demands: Demands, size: int) -> Map:
    """Over the sensor's angle and the spacing of LED and detector."""
    angles, halves = np.linspace(*ANGLES, size), np.linspace(*HALF_ANGLES, size)
    rating = rate(replace(layout, angle=angles, half_angle=halves[:, None]), demands)
    return Map(angles, replace(layout, half_angle=halves).model().spacing, rating)


def lining_map(layout: Layout, demands: Demands, size: int) -> Map:
    """Over the lining's stiffness and the fit."""
    stiffnesses, fits = np.geomspace(*STIFFNESSES, size), np.geomspace(*FITS, size)
    return Map(stiffnesses, fits, rate(replace(layout, stiffness=stiffnesses, fit=fits[:, None]), demands))


def search(demands: Demands) -> Layout:
    """The layout with the best worst-case ratio. The same demands give the same answer."""

    def layout(point: Array) -> Layout:
        angle, half_angle, decades, resting = point
        stiffness = 10**decades
        return Layout(angle, half_angle, stiffness, np.minimum(resting / contact_stiffness(stiffness), FITS[1]))

    def loss(points: Array) -> Array:
        return np.nan_to_num(-rate(layout(points), demands).ratio_db, nan=_HOPELESS, posinf=_HOPELESS)

    # With the resting pressure in place of the fit, its limit is a plain bound. Below the push, the ring lifts off.
    softest, stiffest = np.log10(STIFFNESSES)
    tightest = min(demands.max_pressure, float(contact_stiffness(STIFFNESSES[1])) * FITS[1])
    bounds = [ANGLES, HALF_ANGLES, (softest, stiffest), (demands.push, tightest)]
    found = differential_evolution(
        loss,  # type: ignore[arg-type]  # the stubs know only a loss of one point
        Bounds(*np.transpose(bounds)),
        strategy="rand1bin",  # the greedier default settles in the nearest of several ridges
        maxiter=300,
        tol=0,
        atol=0.002,
        seed=0,
        polish=False,
        updating="deferred",
        vectorized=True,
    )
    if found.fun >= _HOPELESS:
        raise InputError("no layout within the model withstands this push; lower it, or allow more resting pressure")
    return layout(found.x)


def describe(layout: Layout, demands: Demands) -> dict[str, float]:
    """One layout and its rating, in the units that the names state."""
    model, rating = layout.model(), rate(layout, demands)
    figures = {
        "angle_deg": layout.angle,
        "half_angle_deg": layout.half_angle,
        "spacing_mm": model.spacing,
        "stiffness_mmhg_per_mm": layout.stiffness,
        "fit_mm": layout.fit,
        "resting_pressure_mmhg": model.pressure(0, 0, 0),
        "flux_per_mm2": rating.level,
        "amplitude_percent": 100 * rating.amplitude,
        "sensitivity_percent": 100 * rating.sensitivity,
        "signal_to_artifact_db": rating.ratio_db,
    }
    return {name: float(value) for name, value in figures.items()}


def limits_reached(layout: Layout, demands: Demands) -> list[str]:
    """What the search might have taken further, had it been allowed to."""
    model = layout.model()
    ends: dict[str, tuple[Value, float]] = {
        "the widest spacing": (layout.half_angle, HALF_ANGLES[1]),
        "the closest spacing": (model.spacing, 3.0),
        "the softest lining": (layout.stiffness, STIFFNESSES[0]),
        "the stiffest lining": (layout.stiffness, STIFFNESSES[1]),
        "the tightest fit": (layout.fit, FITS[1]),
        "the limit on resting pressure": (model.pressure(0, 0, 0), demands.max_pressure),
        "the loosest fit that keeps contact": (model.pressure(0, 0, 0), demands.push),
    }
    return [name for name, (value, end) in ends.items() if abs(float(value) / end - 1) < 0.02]
