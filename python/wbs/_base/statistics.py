"""Statistics of differences, which are NaN without a warning where there are too few."""

import math

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]


def settled(value: float) -> float:
    """Without rounding error, so that 128.3 - 123.3 counts as within 5."""
    return round(value, 9)


def mean(values: Values) -> float:
    """The plain mean."""
    return float(values.mean()) if len(values) else math.nan


def sd(values: Values) -> float:
    """The sample standard deviation."""
    return float(values.std(ddof=1)) if len(values) > 1 else math.nan


def share_within(differences: Values, limit: float) -> float:
    """The fraction no larger than `limit`, either way."""
    return mean((np.abs(differences).round(9) <= limit).astype(np.float64))


def rms(differences: Values) -> float:
    """The root mean square."""
    return math.sqrt(mean(differences**2))
