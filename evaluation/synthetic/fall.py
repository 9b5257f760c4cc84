"""The acceleration of a wearer who stands, falls and lies."""

import numpy as np
from numpy.typing import NDArray

from wbs.sim._body._waves import topple


def fall(fs: float, *, at: float, seconds: float, peak: float = 5.0, seed: int = 0) -> NDArray[np.float64]:
    """(n, 3) in g, with gravity on x before the impact at `at` seconds and on z after it."""
    fallen, size = topple(np.arange(round(seconds * fs)) / fs - at, peak)
    angle = np.pi / 2 * fallen
    direction = np.column_stack([np.cos(angle), np.zeros_like(angle), np.sin(angle)])
    noise = np.random.default_rng(seed).normal(0, 0.01, direction.shape)
    return np.asarray(size[:, None] * direction + noise)
