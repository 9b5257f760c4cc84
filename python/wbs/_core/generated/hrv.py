"""Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file."""

from dataclasses import dataclass

from wbs._core.fields import check_range
from wbs._core.stage import INSTANT, Stage


@dataclass(frozen=True, kw_only=True)
class FibrillationConfig:
    """`FibrillationConfig` of schema/hrv.toml.

    Attributes:
        rate_hz: Hz, from 1 to 4000. Of the beats' times
        threshold: above 0, below 1. The distance, in relative change of interval at 80 bpm, from which a run speaks for
            fibrillation
    """

    rate_hz: float
    threshold: float = 0.048

    def __post_init__(self) -> None:
        check_range(self, "rate_hz", "Hz", min=1, max=4000)
        check_range(self, "threshold", "", above=0, below=1)


FIBRILLATION = Stage(
    name="fibrillation",
    settings=FibrillationConfig,
    config=[("rate_hz", "f4"), ("threshold", "f4")],
    input=[("time", INSTANT), ("interval", "f4"), ("quality", "f4"), ("unusual", "i8")],
    event=[("start", INSTANT), ("end", INSTANT)],
    table=[("start", "f8"), ("end", "f8")],
    answer="?",
)


@dataclass(frozen=True, kw_only=True)
class VariabilityConfig:
    """`VariabilityConfig` of schema/hrv.toml.

    Attributes:
        rate_hz: Hz, from 1 to 4000. Of the beats' times
        window: seconds, from 10 to 86400
    """

    rate_hz: float
    window: float = 300.0

    def __post_init__(self) -> None:
        check_range(self, "rate_hz", "Hz", min=1, max=4000)
        check_range(self, "window", "seconds", min=10, max=86400)


VARIABILITY = Stage(
    name="variability",
    settings=VariabilityConfig,
    config=[("rate_hz", "f4"), ("window", "f4")],
    input=[("time", INSTANT), ("interval", "f4"), ("quality", "f4"), ("unusual", "i8")],
    event=[
        ("start", INSTANT),
        ("end", INSTANT),
        ("intervals", "i8"),
        ("mean_nn", "f4"),
        ("sdnn", "f4"),
        ("rmssd", "f4"),
        ("pnn50", "f4"),
        ("sd1", "f4"),
        ("sd2", "f4"),
        ("lf", "f4"),
        ("hf", "f4"),
        ("lf_hf", "f4"),
        ("quality", "f4"),
    ],
    table=[
        ("start", "f8"),
        ("end", "f8"),
        ("intervals", "i8"),
        ("mean_nn", "f8"),
        ("sdnn", "f8"),
        ("rmssd", "f8"),
        ("pnn50", "f8"),
        ("sd1", "f8"),
        ("sd2", "f8"),
        ("lf", "f8"),
        ("hf", "f8"),
        ("lf_hf", "f8"),
        ("quality", "f8"),
    ],
)
