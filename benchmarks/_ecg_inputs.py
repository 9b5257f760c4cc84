"""What the ECG speed benchmarks run on."""

from collections.abc import Iterable

import numpy as np

from benchmarks import datasets
from benchmarks.accuracy._labelled_ecg import annotated
from benchmarks.datasets import Array
from benchmarks.timing import Aim

FS = 360


def long_lead() -> Array:
    """Four hours from the MIT-BIH Arrhythmia Database."""
    return np.concatenate([annotated(record).leads[0] for record in datasets.records("mitdb")[:8]])


def bad_signals(length: int) -> dict[str, Array]:
    noise = np.random.default_rng(0).standard_normal(length)
    # It falls tenfold a second and starts again after 45 s, the last seven of them among float32's denormals.
    envelope = 10.0 ** -(np.arange(length) / FS % 45)
    return {
        "wbs on noise": noise,
        "wbs on a flat line": np.ones(length),
        "wbs on NaN": np.full(length, np.nan),
        "wbs on noise that dies away": noise * envelope,
    }


def bad_signal_aims(seconds: dict[str, float], names: Iterable[str]) -> list[Aim]:
    return [Aim(f"{name}, in times of clean signal", seconds[name] / seconds["wbs"], at_most=2) for name in names]
