"""The acceleration of a wearer who stands, falls and lies."""

import numpy as np
from numpy.typing import NDArray


def fall(fs: float, *, at: float, seconds: float, peak: float = 5.0, seed: int = 0) -> NDArray[np.float64]:
    """(n, 3) in g, with gravity on x before the impact at `at` seconds and on z after it."""
    since = np.arange(round(seconds * fs)) / fs - at
    angle = np.pi / 2 * np.clip(1 + since / 0.9, 0, 1) ** 2  # a toppling body gathers speed
    drop = 0.7 * np.exp(-(((since + 0.28) / 0.2) ** 2))
    impact = (peak - 0.9) * np.exp(-((since / 0.05) ** 2))
    after = np.maximum(since - 0.1, 0)
    rebound = -0.6 * np.sin(2 * np.pi * 3 * after) * np.exp(-after / 0.3)
    direction = np.column_stack([np.cos(angle), np.zeros_like(angle), np.sin(angle)])
    noise = np.random.default_rng(seed).normal(0, 0.01, direction.shape)
    return np.asarray((1 - drop + impact + rebound)[:, None] * direction + noise)
