"""Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file."""

from dataclasses import dataclass
from typing import Literal

from wbs._core.fields import check_range
from wbs._core.stage import INSTANT, Stage


@dataclass(frozen=True, kw_only=True)
class FibrillationConfig:
    """`FibrillationConfig` of schema/hrv.toml.

    Attributes:
        rate_hz: Hz, from 1 to 4000. Of the beats' times
    """

    rate_hz: float

    def __post_init__(self) -> None:
        check_range(self, "rate_hz", "Hz", min=1, max=4000)


FIBRILLATION = Stage(
    name="fibrillation",
    settings=FibrillationConfig,
    config=[("rate_hz", "f4")],
    input=[
        ("time", INSTANT),
        ("interval", "f4"),
        ("quality", "f4"),
        ("unusual", "i8"),
        ("label", "i8"),
        ("p_wave", "f4"),
    ],
    event=[("start", INSTANT), ("end", INSTANT)],
    table=[("start", "f8"), ("end", "f8")],
    answer="?",
)


@dataclass(frozen=True, kw_only=True)
class EctopyConfig:
    """`EctopyConfig` of schema/hrv.toml.

    Attributes:
        rate_hz: Hz, from 1 to 4000. Of the beats' times
        pause: seconds, from 1 to 60. The shortest interval that is a pause
    """

    rate_hz: float
    pause: float = 2.0

    def __post_init__(self) -> None:
        check_range(self, "rate_hz", "Hz", min=1, max=4000)
        check_range(self, "pause", "seconds", min=1, max=60)


EctopyKind = Literal["couplet", "ventricular_run", "supraventricular_run", "bigeminy", "trigeminy", "pause"]
ECTOPY_KINDS: tuple[EctopyKind, ...] = (
    "couplet",
    "ventricular_run",
    "supraventricular_run",
    "bigeminy",
    "trigeminy",
    "pause",
)

ECTOPY = Stage(
    name="ectopy",
    settings=EctopyConfig,
    config=[("rate_hz", "f4"), ("pause", "f4")],
    input=[
        ("time", INSTANT),
        ("interval", "f4"),
        ("quality", "f4"),
        ("unusual", "i8"),
        ("label", "i8"),
        ("p_wave", "f4"),
    ],
    event=[("kind", "i8"), ("start", INSTANT), ("end", INSTANT), ("beats", "i8"), ("bpm", "f4")],
    table=[("kind", "i8"), ("start", "f8"), ("end", "f8"), ("beats", "i8"), ("bpm", "f8")],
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
    input=[
        ("time", INSTANT),
        ("interval", "f4"),
        ("quality", "f4"),
        ("unusual", "i8"),
        ("label", "i8"),
        ("p_wave", "f4"),
    ],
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
