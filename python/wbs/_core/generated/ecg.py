"""Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file."""

from dataclasses import dataclass
from typing import Literal

from wbs._core.fields import check_rate
from wbs._core.stage import INSTANT, Stage

LOWEST_RATE_HZ = 50


@dataclass(frozen=True, kw_only=True)
class BeatConfig:
    """`BeatConfig` of schema/ecg.toml.

    Attributes:
        rate_hz: Hz, from 50
    """

    rate_hz: float

    def __post_init__(self) -> None:
        check_rate(self.rate_hz, LOWEST_RATE_HZ, "ECG")


BeatLabel = Literal["", "normal", "supraventricular", "ventricular", "paced", "unknown"]
BEAT_LABELS: tuple[BeatLabel, ...] = ("", "normal", "supraventricular", "ventricular", "paced", "unknown")

BEAT = Stage(
    name="beat",
    settings=BeatConfig,
    config=[("rate_hz", "f4")],
    signals={"ecg": "each"},
    event=[
        ("time", INSTANT),
        ("interval", "f4"),
        ("quality", "f4"),
        ("unusual", "i8"),
        ("label", "i8"),
        ("p_wave", "f4"),
    ],
    table=[
        ("sample", "i8"),
        ("time", "f8"),
        ("interval", "f8"),
        ("quality", "f8"),
        ("channel", "i8"),
        ("unusual", "?"),
    ],
)

AMON = Stage(
    name="amon",
    settings=BeatConfig,
    config=[("rate_hz", "f4")],
    signals={"ecg": "each"},
    event=[
        ("time", INSTANT),
        ("interval", "f4"),
        ("quality", "f4"),
        ("unusual", "i8"),
        ("label", "i8"),
        ("p_wave", "f4"),
    ],
    table=[
        ("sample", "i8"),
        ("time", "f8"),
        ("interval", "f8"),
        ("quality", "f8"),
        ("channel", "i8"),
        ("unusual", "?"),
    ],
)

MOST_LEADS = 12


@dataclass(frozen=True, kw_only=True)
class ClassifierConfig:
    """`ClassifierConfig` of schema/ecg.toml.

    Attributes:
        rate_hz: Hz, from 50
        leads: from 1 to 12
        keeps_artifacts: Reports as Q what it takes for no beat, for fitting
    """

    rate_hz: float
    leads: int = 1
    keeps_artifacts: bool = False

    def __post_init__(self) -> None:
        check_rate(self.rate_hz, LOWEST_RATE_HZ, "ECG")


CLASSIFIER = Stage(
    name="classifier",
    settings=ClassifierConfig,
    config=[("rate_hz", "f4"), ("leads", "i8"), ("keeps_artifacts", "i8")],
    signals={"ecg": ""},
    event=[
        (
            "beat",
            [
                ("time", INSTANT),
                ("interval", "f4"),
                ("quality", "f4"),
                ("unusual", "i8"),
                ("label", "i8"),
                ("p_wave", "f4"),
            ],
        ),
        ("lead", "i8"),
    ],
    table=[
        ("sample", "i8"),
        ("time", "f8"),
        ("interval", "f8"),
        ("quality", "f8"),
        ("channel", "i8"),
        ("unusual", "?"),
        ("label", "i8"),
        ("p_wave", "f8"),
    ],
)

MULTILEAD_CLASSIFIER = Stage(
    name="multilead_classifier",
    settings=ClassifierConfig,
    config=[("rate_hz", "f4"), ("leads", "i8"), ("keeps_artifacts", "i8")],
    signals={"ecg": "leads"},
    event=[
        (
            "beat",
            [
                ("time", INSTANT),
                ("interval", "f4"),
                ("quality", "f4"),
                ("unusual", "i8"),
                ("label", "i8"),
                ("p_wave", "f4"),
            ],
        ),
        ("lead", "i8"),
    ],
    table=[
        ("sample", "i8"),
        ("time", "f8"),
        ("interval", "f8"),
        ("quality", "f8"),
        ("channel", "i8"),
        ("unusual", "?"),
        ("label", "i8"),
        ("p_wave", "f8"),
    ],
    details=[("usable", "i8"), ("values", "f4", (72,))],
    refusal="beats are classified from at most 12 leads, one a column; choose among yours",
)


@dataclass(frozen=True, kw_only=True)
class WavesConfig:
    """`WavesConfig` of schema/ecg.toml.

    Attributes:
        rate_hz: Hz, from 50
        amon_rule: See wave_marks.hpp
    """

    rate_hz: float
    amon_rule: bool = False

    def __post_init__(self) -> None:
        check_rate(self.rate_hz, LOWEST_RATE_HZ, "ECG")


WAVES = Stage(
    name="waves",
    settings=WavesConfig,
    config=[("rate_hz", "f4"), ("amon_rule", "i8")],
    signals={"ecg": "each"},
    event=[
        (
            "beat",
            [
                ("time", INSTANT),
                ("interval", "f4"),
                ("quality", "f4"),
                ("unusual", "i8"),
                ("label", "i8"),
                ("p_wave", "f4"),
            ],
        ),
        ("qrs_onset", "f4"),
        ("qrs_offset", "f4"),
        ("t_end", "f4"),
        ("qtc", "f4"),
        ("quality", "f4"),
        ("p_onset", "f4"),
        ("pr", "f4"),
    ],
    table=[
        ("time", "f8"),
        ("qrs_onset", "f8"),
        ("qrs_offset", "f8"),
        ("t_end", "f8"),
        ("rr", "f8"),
        ("qrs", "f8"),
        ("qt", "f8"),
        ("qtc", "f8"),
        ("quality", "f8"),
        ("channel", "i8"),
        ("unusual", "?"),
        ("p_onset", "f8"),
        ("pr", "f8"),
    ],
)


@dataclass(frozen=True, kw_only=True)
class IntervalsConfig:
    """`IntervalsConfig` of schema/ecg.toml."""


@dataclass(frozen=True, kw_only=True)
class Intervals:
    """Means in seconds, or NaN for no reading, and the number of valid `beats` behind them.

    Attributes:
        rr: s
        qrs: s
        qt: s
        qtc: s. From the mean QT and the mean RR of the same beats
    """

    beats: int
    rr: float
    qrs: float
    qt: float
    qtc: float


INTERVALS = Stage(
    name="intervals",
    settings=IntervalsConfig,
    config=[],
    input=[
        (
            "beat",
            [
                ("time", INSTANT),
                ("interval", "f4"),
                ("quality", "f4"),
                ("unusual", "i8"),
                ("label", "i8"),
                ("p_wave", "f4"),
            ],
        ),
        ("qrs_onset", "f4"),
        ("qrs_offset", "f4"),
        ("t_end", "f4"),
        ("qtc", "f4"),
        ("quality", "f4"),
        ("p_onset", "f4"),
        ("pr", "f4"),
    ],
    event=[("beats", "i8"), ("rr", "f4"), ("qrs", "f4"), ("qt", "f4"), ("qtc", "f4")],
    table=[("beats", "i8"), ("rr", "f8"), ("qrs", "f8"), ("qt", "f8"), ("qtc", "f8")],
)

VF = Stage(
    name="vf",
    settings=BeatConfig,
    config=[("rate_hz", "f4")],
    signals={"ecg": ""},
    event=[
        ("end", INSTANT),
        ("lost", "i8"),
        ("fibrillating", "i8"),
        ("height", "f4"),
        ("hz", "f4"),
        ("fill", "f4"),
        ("roughness", "f4"),
    ],
    table=[
        ("end", "f8"),
        ("lost", "?"),
        ("fibrillating", "?"),
        ("height", "f8"),
        ("hz", "f8"),
        ("fill", "f8"),
        ("roughness", "f8"),
    ],
)
