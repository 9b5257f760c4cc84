"""Breathing rate, pauses, desaturations and second-derivative waves."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.signal import argrelmax, argrelmin

from evaluation import datasets
from evaluation.accuracy import Figure
from evaluation.datasets import Array
from evaluation.synthetic.wearer import simulate
from wbs import ppg

# The height, center and SD in seconds of a pulse's forward, reflected and diastolic waves, and of its runoff.
SHAPES = {
    "supple": [(1, 0.2, 0.05), (0.45, 0.33, 0.055), (0.35, 0.53, 0.07), (0.2, 0.6, 0.2)],
    "middling": [(1, 0.2, 0.05), (0.75, 0.32, 0.055), (0.35, 0.52, 0.07), (0.2, 0.6, 0.2)],
    "stiff": [(0.8, 0.2, 0.05), (1, 0.32, 0.06), (0.35, 0.52, 0.08), (0.2, 0.6, 0.2)],
}


def _pulse(shape: str, t: Array) -> Array:
    return np.sum([height * np.exp(-0.5 * ((t - at) / sd) ** 2) for height, at, sd in SHAPES[shape]], axis=0)


def shaped_pulses(shape: str, fs: float, seconds: float = 60, noise: float = 0.003) -> Array:
    """About 63 pulses a minute of one shape, on a baseline that breathes."""
    rng = np.random.default_rng(0)
    t = np.arange(round(seconds * fs)) / fs
    wave = sum(_pulse(shape, t - start) for start in np.cumsum(rng.normal(0.95, 0.02, round(seconds) + 9)) - 2)
    return wave + 0.05 * np.sin(2 * np.pi * t / 4) + rng.normal(0, noise, len(t))


def true_indices(shape: str) -> tuple[float, float]:
    """The b/a and aging index of a shape, without noise or smoothing."""
    curve = np.diff(_pulse(shape, np.arange(0, 0.6, 1e-4)), 2)
    (a, c, e), (b, d) = curve[argrelmax(curve)][:3], curve[argrelmin(curve)][:2]
    return b / a, (b - c - d - e) / a


def _capnobase() -> Iterator[Figure]:
    rows, pauses, hours = [], 0, 0.0
    for record in datasets.records("capnobase"):
        signals, fs = datasets.load(record)
        times, rates = pd.read_csv(f"{record}_resp_rate.csv").to_numpy().T
        marked = pd.read_csv(f"{record}_artifacts.csv").to_numpy()
        spans = [(a, b) for name, a, b in marked if name.upper() in ("PPG", "CO2")]
        for start, end, per_min, quality in ppg.respiration_rate(signals["PPG"], fs):
            inside = (times >= start) & (times <= end)
            if inside.any() and not any(a < end and b > start for a, b in spans):
                rows.append((abs(per_min - np.median(rates[inside])), quality))
        pauses += len(ppg.detect_breathing_pauses(signals["PPG"], fs))
        hours += len(signals["PPG"]) / fs / 3600
    errors, qualities = np.transpose(rows)
    yield Figure("capnobase breathing error, /min", np.nanmean(errors), at_most=0.35)
    yield Figure("capnobase windows answered, %", 100 * np.isfinite(errors).mean(), at_least=90)
    yield Figure("capnobase trusted breathing error, /min", errors[qualities >= 0.5].mean(), at_most=0.3)
    yield Figure("capnobase windows trusted, %", 100 * np.mean(qualities >= 0.5), at_least=79)
    yield Figure("capnobase pauses an hour", pauses / hours, at_most=1.1)


def _pauses() -> Iterator[Figure]:
    errors, extra = [], 0
    truth = [(100, 115), (190, 210), (280, 310), (380, 440)]
    for seed, (bpm, per_min) in enumerate([(55, 10), (65, 12), (70, 15), (85, 18), (100, 24)]):
        wearer = simulate(
            480,
            50,
            bpm=bpm,
            breaths_per_min=per_min,
            seed=seed,
            breath_depth=lambda t: float(not any(a <= t < b for a, b in truth)),
        )
        found = ppg.detect_breathing_pauses(wearer.ir, 50)
        matched = [(p, a, b) for a, b in truth for p in found[(found["start"] < b) & (found["end"] > a)][:1]]
        errors += [max(abs(p["start"] - a), abs(p["end"] - b)) for p, a, b in matched]
        extra += len(found) - len(matched)
    yield Figure("simulated pauses found, of 20", len(errors), at_least=20)
    yield Figure("simulated pauses invented", extra, at_most=0)
    yield Figure("simulated pauses, worst edge error, s", max(errors), at_most=4)


def _second_derivative() -> Iterator[Figure]:
    errors = []
    for shape in SHAPES:
        table = ppg.second_derivative(shaped_pulses(shape, 250), 250)
        errors.append(np.median([table["b_a"], table["aging_index"]], axis=1) - true_indices(shape))
    b_a, aging = np.abs(errors).max(axis=0)
    yield Figure("simulated b/a, worst error", b_a, at_most=0.15)
    yield Figure("simulated aging index, worst error", aging, at_most=0.28)


def figures() -> Iterator[Figure]:
    yield from _capnobase()
    yield from _pauses()
    yield from _second_derivative()
