"""Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file."""

from dataclasses import dataclass
from math import inf, nan
from typing import Annotated

from wbs._core.fields import check_range, or_missing
from wbs._core.stage import Stage

MOST_FILTER_ORDER = 6


@dataclass(frozen=True, kw_only=True)
class FilterConfig:
    """Give at least one of low, high and notch. Each lies strictly between 0 and half the rate.

    Attributes:
        rate_hz: Hz, above 0
        low: Hz. The corner of a Butterworth high-pass filter
        high: Hz. The corner of a Butterworth low-pass filter
        order: from 1 to 6. Of each of the two
        notch: Hz
        q: The notch is notch / q wide at -3 dB
    """

    rate_hz: float
    low: Annotated[float | None, or_missing(nan)] = None
    high: Annotated[float | None, or_missing(nan)] = None
    order: int = 2
    notch: Annotated[float | None, or_missing(nan)] = None
    q: float = 30.0

    def __post_init__(self) -> None:
        check_range(self, "rate_hz", "Hz", above=0, below=inf)
        check_range(self, "order", "", min=1, max=6)


FILTER = Stage(
    name="filter",
    settings=FilterConfig,
    config=[("rate_hz", "f4"), ("low", "f4"), ("high", "f4"), ("order", "i8"), ("notch", "f4"), ("q", "f4")],
    signals={"signal": ""},
    refusal="low, high, notch and notch / q must lie between 0 and fs / 2, and low must be below high",
)


@dataclass(frozen=True, kw_only=True)
class NlmsConfig:
    """There are taps * references weights, and at most WBS_NLMS_MAX_WEIGHTS.

    Attributes:
        references: from 1
        taps: from 1. For each reference
        mu: from 0, below 2. The step size
        regularization: above 0. In squared units of the reference
    """

    references: int = 1
    taps: int
    mu: float
    regularization: float = 1e-12

    def __post_init__(self) -> None:
        check_range(self, "taps", "", min=1)
        check_range(self, "mu", "", min=0, below=2)
        check_range(self, "regularization", "", above=0)


NLMS = Stage(
    name="nlms",
    settings=NlmsConfig,
    config=[("references", "i8"), ("taps", "i8"), ("mu", "f4"), ("regularization", "f4")],
    signals={"signal": "each", "reference": "references"},
    refusal="taps times the number of references must be at most 1024",
)
