"""What the PPG benchmarks share: a stage's time on clean signal and on bad."""

from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.datasets import Array
from benchmarks.timing import Aim, best_seconds, reading

CLEAN = "wbs"


def _spoiled(signal: Array) -> dict[str, Array]:
    fading = np.geomspace(1e-25, 1e-45, len(signal)) / np.abs(signal).max()
    return {
        "noise": signal.mean(axis=0) + signal.std(axis=0) * np.random.default_rng(0).standard_normal(signal.shape),
        "a flat line": np.ones_like(signal),
        "one pulse and then a flat line": np.concatenate([signal[:300], np.zeros_like(signal[300:])]),
        "NaN": np.full_like(signal, np.nan),
        "a decay into denormals": (signal.T * fading).T,
    }


def time_stage(
    name: str, stage: Callable[[Array], object], signal: Array, peers: dict[str, Callable[[], object]]
) -> tuple[dict[str, float], Aim]:
    """The seconds of each rival, the peers first, and the aim that no bad signal takes over twice as long."""
    bad = {f"{CLEAN} on {kind}": partial(stage, spoiled) for kind, spoiled in _spoiled(signal).items()}
    seconds = best_seconds(peers | {CLEAN: partial(stage, signal)} | bad | reading(signal))
    slowest = max(bad, key=seconds.__getitem__)
    ratio = seconds[slowest] / seconds[CLEAN]
    return seconds, Aim(f"{name}: times as slow as on clean signal, {slowest}", ratio, at_most=2)
