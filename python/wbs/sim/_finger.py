"""A finger inside a ring with a reflective PPG sensor, after Rhee, Yang and Asada (1999). See docs/finger-model.md."""

from dataclasses import dataclass, fields
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wbs._base.errors import InputError
from wbs.sim._optics import Array, Medium, Value, artery_flux, direct_flux

MAX_DISPLACEMENT = 3.0  # mm
MAX_HALF_ANGLE = 20.0  # degrees
LEAST_SPACING = 3.0  # source depths
_TOUCHING = 1e-9  # mm: rounding must not open a gap
_MAY_BE_ZERO = {"artery_angle", "arterial_swing", "capillary_swing", "capillary_thickness", "pad_pressure"}
_MAY_BE_NEGATIVE = {"artery_midpoint"}

_Invalid = Literal["raise", "nan"]


class Artery(NamedTuple):
    """Where an artery lies in the optical frame, the pressure on it and its radius."""

    x: Array
    y: Array
    pressure: Array
    radius: Array


class State(NamedTuple):
    """The flux, what it came from, and where each limit of the model is passed."""

    flux: Array
    arteries: list[Artery]
    capillaries: list[Array]  # thickness under the LED and under the detector
    faults: dict[str, NDArray[np.bool_]]


@dataclass(frozen=True, kw_only=True)
class FingerModel:
    """The light that crosses a finger from a ring's LED to its detector. Units are mm, mmHg and degrees.

    Angles run counterclockwise in the finger's cross-section, with the palm at 90. The finger is displaced by `d`
    toward `alpha`, the sensor's middle is at `q1`, and the pulse level `w` runs from -1 in diastole to 1 in systole.
    These broadcast against each other, and against those parameters that take an array.

    Outside the model's validity a method raises `InputError`, or with `invalid="nan"` gives NaN there. Trust its
    trends, not its absolute amplitudes: only the parameters marked as published are not our own tuning.
    """

    half_angle: Value = 10.0  # from the sensor's middle to the LED and to the detector; published
    ring_radius: Value = 8.9  # of the unloaded lining
    lining_stiffness: Value = 240.0  # mmHg/mm
    pad_pressure: Value = 0.0  # a local pad's extra pressure, on `pad_artery` alone
    pad_artery: Literal[1, 2] = 2  # 1 lies toward 180 - artery_angle, 2 toward artery_angle
    finger_radius: Value = 9.0
    tissue_stiffness: Value = 80.0  # mmHg/mm
    artery_angle: Value = 20.0
    artery_offset: Value = 6.0  # from the finger's center
    artery_radius: Value = 0.7  # fully stretched
    artery_steepness: Value = 0.04  # per mmHg
    artery_midpoint: Value = -20.0  # the pressure across the wall at half the radius
    arterial_pressure: Value = 100.0  # midway between diastole and systole; published
    arterial_swing: Value = 20.0  # either way; published
    capillary_thickness: Value = 0.02  # as a sheet of blood, fully open
    capillary_steepness: Value = 0.25  # per mmHg
    capillary_pressure: Value = 20.0
    capillary_swing: Value = 1.0
    tissue_absorption: float = 0.01  # per mm, as are the next three; all published
    tissue_scattering: float = 0.7
    blood_absorption: float = 1.2
    blood_scattering: float = 1.2

    def __post_init__(self) -> None:
        if self.pad_artery not in (1, 2):
            raise InputError(f"pad_artery must be 1 or 2, not {self.pad_artery!r}")
        for name in (field.name for field in fields(self)):
            value = np.asarray(getattr(self, name), dtype=np.float64)
            if not np.isfinite(value).all():
                raise InputError(f"{name} must be a finite number")
            if name in _MAY_BE_ZERO and (value < 0).any():
                raise InputError(f"{name} must be zero or more, not {value.min():g}")
            if name not in _MAY_BE_ZERO | _MAY_BE_NEGATIVE and (value <= 0).any():
                raise InputError(f"{name} must be positive, not {value.min():g}")
        if np.any(self.artery_offset + self.artery_radius >= self.finger_radius):
            raise InputError("the arteries must lie inside the finger: lower artery_offset or raise finger_radius")

    @property
    def spacing(self) -> Array:
        """From the LED to the detector."""
        return np.asarray(2 * self.ring_radius * np.sin(np.radians(self.half_angle)))

    @staticmethod
    def pulse(seconds: ArrayLike) -> Array:
        """A pulse level `w` at 72 beats a minute, from two harmonics."""
        phase = 2 * np.pi * 1.2 * np.asarray(seconds, dtype=np.float64)
        return np.asarray((np.sin(phase) + 0.75 * np.sin(2 * phase)) / 1.5244)[()]

    def flux(
        self, d: ArrayLike, alpha: ArrayLike, q1: ArrayLike, w: ArrayLike = 0.0, *, invalid: _Invalid = "raise"
    ) -> Array:
        """The flux at the detector for a unit of source power, per mm². At `w` = 0 it is the DC level."""
        if invalid not in ("raise", "nan"):
            raise InputError(f"invalid must be 'raise' or 'nan', not {invalid!r}")
        inputs = [np.asarray(value, dtype=np.float64) for value in (d, alpha, q1, w)]
        with np.errstate(all="ignore"):  # whatever is not finite is a fault
            state = self._state(*inputs)
        flux = state.flux
        for cause, mask in state.faults.items():
            if not mask.any():
                continue
            if invalid == "raise":
                first = np.broadcast_to(mask, flux.shape).argmax()
                at = [np.broadcast_to(value, flux.shape).flat[first] for value in inputs]
                where = "d = {:g}, alpha = {:g}, q1 = {:g}, w = {:g}".format(*at)
                raise InputError(f"the finger model does not hold at {where}: {cause}")
            flux = np.where(mask, np.nan, flux)
        return flux[()]

    def amplitude(self, d: ArrayLike, alpha: ArrayLike, q1: ArrayLike, *, invalid: _Invalid = "raise") -> Array:
        """The AC level: the flux in diastole less that in systole."""
        return self.flux(d, alpha, q1, -1, invalid=invalid) - self.flux(d, alpha, q1, 1, invalid=invalid)

    def pressure(self, d: ArrayLike, alpha: ArrayLike, angle: ArrayLike) -> Array:
        """The lining's pressure on the skin at an angle of the ring, without the pad; zero across a gap."""
        d, alpha, angle = (np.asarray(value, dtype=np.float64) for value in (d, alpha, angle))
        if not np.all((d >= 0) & (d <= MAX_DISPLACEMENT) & np.isfinite(alpha + angle)):
            raise InputError(f"d must be from 0 to {MAX_DISPLACEMENT:g} mm, and the angles finite")
        dent = np.maximum(self._lining(d, alpha, angle) - self.ring_radius, 0)
        return np.asarray(self.lining_stiffness * dent, dtype=np.float64)[()]

    def _skin(self, d: Value, alpha: Value, angle: Value) -> Array:
        """From the finger's center to the skin."""
        ratio = self.tissue_stiffness / self.lining_stiffness
        touching = _balance(ratio, self.ring_radius + ratio * self.finger_radius, d, np.cos(np.radians(alpha - angle)))
        return np.minimum(touching, self.finger_radius)

    def _lining(self, d: Value, alpha: Value, angle: Value) -> Array:
        """From the ring's center to a lining that clings to the skin: below `ring_radius` means a gap."""
        ratio = self.lining_stiffness / self.tissue_stiffness
        return _balance(ratio, self.finger_radius + ratio * self.ring_radius, d, -np.cos(np.radians(alpha - angle)))

    def _artery(self, d: Value, alpha: Value, angle: Value) -> tuple[NDArray[np.complex128], Array]:
        """Where the squeezed tissue carries an artery, and how hard it presses on it."""
        skin = self._skin(d, alpha, angle)
        place = d * direction(alpha) + self.artery_offset * skin / self.finger_radius * direction(angle)
        return np.asarray(place), np.asarray(self.tissue_stiffness * (self.finger_radius - skin))

    def _state(self, d: Value, alpha: Value, q1: Value, w: Value) -> State:
        tissue = Medium(self.tissue_absorption, self.tissue_scattering)
        blood = Medium(self.blood_absorption, self.blood_scattering)
        gap, ends, capillaries = np.asarray(False), [], []
        for angle in (q1 - self.half_angle, q1 + self.half_angle):
            dent = self._lining(d, alpha, angle) - self.ring_radius
            gap = gap | (dent < -_TOUCHING)
            dent = np.maximum(dent, 0)
            ends.append((self.ring_radius + dent) * direction(angle))
            across = self.capillary_pressure + self.capillary_swing * w - self.lining_stiffness * dent
            capillaries.append(self.capillary_thickness * _logistic(self.capillary_steepness * across))
        led, detector = ends
        middle, into_frame = (led + detector) / 2, np.conj(detector - led) / np.abs(detector - led)

        spacing, arteries = self.spacing, []
        for number, angle in ((1, 180 - self.artery_angle), (2, self.artery_angle)):
            place, outside = self._artery(d, alpha, angle)
            place = (place - middle) * into_frame + spacing / 2
            outside = outside + self.pad_pressure * (number == self.pad_artery)
            across = self.arterial_pressure + self.arterial_swing * w - outside
            radius = self.artery_radius * _logistic(self.artery_steepness * (across - self.artery_midpoint))
            arteries.append(Artery(place.real, place.imag, outside, radius))

        shadows = sum(artery_flux(tissue, blood, spacing, a.x, a.y, a.radius) for a in arteries)
        flux = np.asarray(np.exp(-blood.absorption * sum(capillaries)) * (direct_flux(tissue, spacing) + shadows))
        least = LEAST_SPACING * tissue.source_depth
        faults = {
            "an input is not a finite number": ~np.isfinite(d + alpha + q1 + w),
            f"d must be from 0 to {MAX_DISPLACEMENT:g} mm": (d < 0) | (d > MAX_DISPLACEMENT),
            f"above a half_angle of {MAX_HALF_ANGLE:g} the skin is not flat": self.half_angle > MAX_HALF_ANGLE,
            f"the LED and the detector must be at least {least:.3g} mm apart": spacing < least - _TOUCHING,
            "there is a gap between the skin and the LED or the detector": gap,
            "an artery touches the surface": (arteries[0].y <= arteries[0].radius)
            | (arteries[1].y <= arteries[1].radius),
            "the flux is not positive": ~(flux > 0),
        }
        return State(flux, arteries, capillaries, {cause: np.asarray(mask) for cause, mask in faults.items()})


def direction(degrees: Value) -> NDArray[np.complex128]:
    """A unit vector. Points of the cross-section are complex numbers."""
    return np.asarray(np.exp(1j * np.radians(degrees)))


def _balance(ratio: Value, reach: Value, d: Value, cosine: Value) -> Array:
    """The radius at which both springs press alike: a quadratic's root, in the form that survives a ratio of 1."""
    linear, constant = ratio * reach + d * cosine, reach**2 - d**2
    return np.asarray(constant / (linear + np.sqrt(linear**2 - (ratio**2 - 1) * constant)))


def _logistic(x: Value) -> Array:
    return np.asarray(0.5 + 0.5 * np.tanh(x / 2))
