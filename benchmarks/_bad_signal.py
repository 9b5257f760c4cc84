"""A stage's time on clean signal and on bad."""

from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.timing import Aim, best_seconds, reading
from evaluation.datasets import Array

CLEAN = "wbs"


def _spoiled(signal: Array) -> dict[str, Array]:
    noise = np.random.default_rng(0).standard_normal(signal.shape)
    fading = np.geomspace(1e-25, 1e-45, len(signal)) / np.abs(signal).max()
    # It falls tenfold in 360 samples and starts again after 45 such steps, the last seven among float32's denormals.
    dying = 10.0 ** -(np.arange(len(signal)) / 360 % 45)
    return {
        "noise": signal.mean(axis=0) + signal.std(axis=0) * noise,
        "a flat line": np.ones_like(signal),
        "one beat and then a flat line": np.concatenate([signal[:300], np.zeros_like(signal[300:])]),
        "NaN": np.full_like(signal, np.nan),
        "a decay into denormals": (signal.T * fading).T,
        "noise that dies away": (noise.T * dying).T,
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
