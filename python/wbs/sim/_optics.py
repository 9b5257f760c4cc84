"""Light that diffuses through tissue and past a sphere of blood, after Feng, Zeng and Chance (1995).

The tissue is the half-space y > 0, with the LED at (0, 0) and the detector at (spacing, 0). Lengths are in mm.
"""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Value: TypeAlias = float | NDArray[np.floating[Any]]

_CLOSED = 1e-6  # mm: a thinner artery holds no blood
_SERIES_BELOW = 0.01  # where cosh(s) - sinh(s)/s starts to cancel


@dataclass(frozen=True)
class Medium:
    """Absorption and reduced scattering, per mm."""

    absorption: float
    scattering: float

    @property
    def diffusion(self) -> float:
        return 1 / (3 * (self.absorption + self.scattering))

    @property
    def decay(self) -> float:
        return float(np.sqrt(self.absorption / self.diffusion))

    @property
    def source_depth(self) -> float:
        """Where a beam has become diffuse."""
        return 0.7 / self.scattering


def field(tissue: Medium, x: Value, y: Value) -> tuple[Array, Array, Array]:
    """The shape of the fluence from a source at the origin, and its derivatives by x and y."""
    squared = x * x + y * y
    distance = np.sqrt(squared)
    s = tissue.decay * distance
    fading = np.exp(-s) / (squared * distance)
    bend = y * (3 + 3 * s + s * s) / squared
    return np.asarray(y * (1 + s) * fading), np.asarray(-x * bend * fading), np.asarray((1 + s - y * bend) * fading)


def moments(tissue: Medium, blood: Medium, radius: Value) -> tuple[Array, Array]:
    """The monopole and dipole with which a sphere of blood answers the light around it."""
    a = np.maximum(radius, _CLOSED)
    z, d, d_blood = tissue.decay * a, tissue.diffusion, blood.diffusion
    i_out, b_out, a_out = _radial(z)
    i_in, b_in, a_in = _radial(blood.decay * a)
    scale = np.where(np.less(radius, _CLOSED), 0, a * np.exp(z))
    monopole = (d * b_out * i_in - d_blood * b_in * i_out) / (d * (1 + z) * i_in + d_blood * b_in)
    dipole = (d_blood * a_in * b_out - d * b_in * a_out) / (d_blood * a_in * (1 + z) + d * b_in * (2 + 2 * z + z * z))
    return scale * monopole, scale * 3 / tissue.decay**2 * dipole


def direct_flux(tissue: Medium, spacing: Value) -> Array:
    """What reaches the detector through tissue alone."""
    s = tissue.decay * spacing
    return np.asarray(tissue.source_depth * (1 + s) * np.exp(-s) / (2 * np.pi * spacing**3))


def artery_flux(tissue: Medium, blood: Medium, spacing: Value, x: Value, y: Value, radius: Value) -> Array:
    """What an artery at (x, y) adds to that; negative where it casts a shadow."""
    monopole, dipole = moments(tissue, blood, radius)
    lit, lit_x, lit_y = field(tissue, x, y)
    seen, seen_x, seen_y = field(tissue, x - spacing, y)
    return tissue.source_depth / np.pi * (monopole * lit * seen - dipole * (lit_x * seen_x + lit_y * seen_y))


def _radial(s: Array) -> tuple[Array, Array, Array]:
    """The modified spherical Bessel functions i0(s), s i1(s) and s^2 i1'(s)."""
    sinh = np.sinh(s)
    first = np.where(s < _SERIES_BELOW, s * s * (1 / 3 + s * s / 30), np.cosh(s) - sinh / s)
    return sinh / s, first, s * sinh - 2 * first
