"""The class of a single value."""

from wbs._core import functions
from wbs._core.generated.care import WHO_CLASSES, ZONES
from wbs.care._limits import LimitsOption, edges_of, position_of


def zone(parameter: str, value: float, *, limits: LimitsOption = None, aerobic: bool = False) -> str:
    """One of `l3 l2 l1 normal h1 h2 h3`, as in Table I of Anliker et al. 2004, or `error` for no positive number.

    `parameter` is `systolic` or `diastolic` (mmHg), `spo2` (percent), `pulse` (a minute) or `qrs` (s).
    Unlike in the paper, a value beyond the table is high risk.
    """
    return ZONES[functions.zone_of(edges_of(limits)[int(bool(aerobic)), position_of(parameter)].tolist(), value)]


def who_class(systolic: float, diastolic: float) -> str:
    """`normal` below 130/85 mmHg, `hypertension` from 140/90, `high` between, and empty without a reading."""
    return WHO_CLASSES[functions.who_class(systolic, diastolic)]
