"""Fit the two networks, one a site, that give an impact its odds of being a fall.

python -m fitting.falls             fits on every subject and rewrites fall_weights.hpp
python -m fitting.falls --held-out  scores subjects left out, a fifth at a time, and then each data set left out
"""

import sys
import warnings
from collections.abc import Callable, Hashable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from evaluation.accuracy.falls import score
from evaluation.datasets import Array
from evaluation.datasets.fall_trials import ACTED, EVERYDAY, Trial, trials
from evaluation.features import falls as detector
from wbs.motion._falls import Site

SITES: tuple[Site, ...] = ("wrist", "trunk")
FEATURES = 51
CAUTION = 1.2  # taken off the log odds, since falls are far rarer in life than in these trials
JITTER = 0.3  # noise on each feature while fitting, in standard deviations, so that no rule rests on a single one
VARIANTS = {True: 8, False: 2}  # of a fall, and of any other trial


@dataclass(frozen=True, eq=False)
class Example:
    """The features of a trial's impacts, as recorded and then in each variant."""

    trial: Trial
    views: list[Array]


def variant(trial: Trial, rng: np.random.Generator) -> tuple[Array, float]:
    """The same movement at another pace and vigor, through another sensor, and perhaps with a glitch or cut short."""
    fs = float(rng.choice([20, 25, 50, 100]))
    slow = uniform_filter1d(trial.acc, round(trial.fs), axis=0)
    acc = slow + (trial.acc - slow) * rng.uniform(0.75, 1.2)
    if rng.random() < 0.3:  # an anti-aliasing filter
        acc = uniform_filter1d(acc, max(1, round(trial.fs / fs)), axis=0)
    positions = np.arange(rng.uniform(0, trial.fs / 10), len(acc) - 1, trial.fs / fs * rng.uniform(0.85, 1.15))
    acc = np.column_stack([np.interp(positions, np.arange(len(acc)), axis) for axis in acc.T])
    acc = acc * rng.normal(1, 0.02, 3) + rng.normal(0, 0.025, 3) + rng.normal(0, rng.uniform(0, 0.015), acc.shape)
    if not trial.is_fall and rng.random() < 0.3:
        acc[rng.integers(len(acc))] += rng.normal(0, 4, 3)
    if rng.random() < 0.15:
        acc = acc[: np.linalg.norm(acc, axis=1).argmax() + round(fs * rng.uniform(1.5, 3))]
    limit = rng.choice([2, 4, 8, 16], p=[0.1, 0.3, 0.3, 0.3])
    return acc.clip(-limit, limit), fs


def limp_fall(site: Site, rng: np.random.Generator) -> Trial:
    """A drop, an impact and rest, with none of the flailing of an acted fall, which must not become a requirement."""
    since = np.arange(1200) / 100 - 6
    drop, width = rng.uniform(0.3, 0.6), rng.uniform(0.04, 0.2)
    size = np.where((-drop < since) & (since < 0), rng.uniform(0.05, 0.5), 1.0)
    size[(since >= 0) & (since < width)] = rng.uniform(3, 9)
    size += (since > width) * rng.uniform(0, 0.7) * np.sin(rng.uniform(15, 40) * since) * np.exp(-np.abs(since) / 0.3)
    size = uniform_filter1d(size, rng.integers(1, 8))
    turning = rng.uniform(0.01, 1)
    angle = np.radians(rng.uniform(65, 110)) * np.clip(1 + (since - rng.uniform(0, width)) / turning, 0, 1) ** 2
    acc = size[:, None] * np.column_stack([np.cos(angle), np.zeros_like(angle), np.sin(angle)])
    return Trial("simulated", "", site, "limp", is_fall=True, recovers=False, acc=acc, fs=100)


def example(trial: Trial, rng: np.random.Generator) -> Example:
    signals = [(trial.acc, trial.fs), *(variant(trial, rng) for _ in range(VARIANTS[trial.is_fall]))]
    found = [[features for *_, features in detector.impacts(*signal)] for signal in signals]
    return Example(trial, [np.reshape(rows, (-1, FEATURES)) for rows in found])


def lessons(examples: list[Example], site: Site) -> list[Example]:
    """The wrist also learns from a third of the trunk's trials, since an arm may simply move with the body."""
    rng = np.random.default_rng(1)
    chosen = [each for each in examples if each.trial.site == site]
    if site == "wrist":
        chosen += [each for each in examples if each.trial.site == "trunk"][::3]
    return chosen + [example(limp_fall(site, rng), rng) for _ in range(40)]


def fit(examples: list[Example]) -> NDArray[np.int64]:
    """No label says which impact of a trial is the fall: first take the largest, then the network's favorite."""
    bags = [view for each in examples if each.trial.is_fall for view in each.views if len(view)]
    others = np.vstack([view for each in examples if not each.trial.is_fall for view in each.views])
    every = np.vstack([*bags, others])
    mean, scale = every.mean(axis=0), every.std(axis=0)
    labels = np.arange(len(bags) + len(others)) < len(bags)
    model = MLPClassifier((detector.HIDDEN_UNITS,), alpha=0.15, batch_size=512, random_state=0, warm_start=True)
    rng = np.random.default_rng(2)
    falls = [bag[bag[:, -1].argmax()] for bag in bags]
    for rate, epochs in ((0.01, 2), (0.01, 4), (0.001, 3)):
        inputs = np.tile((np.vstack([falls, others]) - mean) / scale, (4, 1)).astype(np.float32)
        inputs += JITTER * rng.standard_normal(inputs.shape, np.float32)
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            model.set_params(learning_rate_init=rate, max_iter=epochs)
            model.fit(inputs, np.tile(labels, 4))
        hidden = model.coefs_[0] / scale[:, None]
        units = np.column_stack([hidden.T, model.intercepts_[0] - mean @ hidden, model.coefs_[1]])
        weights = np.round(np.append(units, model.intercepts_[1] - CAUTION) / detector.WEIGHT_STEP).astype(np.int64)
        network = detector.as_network(weights)
        falls = [bag[network(bag).argmax()] for bag in bags]
    return weights


def write_header(examples: list[Example]) -> None:
    lines = ["// Written by fitting/falls.py.", "#pragma once", "", "#include <array>", "#include <cstdint>", ""]
    lines += ["namespace wbs::motion::falls::weights {", "// clang-format off"]
    for site in SITES:
        numbers = [f"{value}," for value in fit(lessons(examples, site))]
        lines += [f"inline constexpr std::array<std::int16_t, {len(numbers)}> k{site.capitalize()} = {{"]
        lines += ["    " + " ".join(numbers[first : first + 16]) for first in range(0, len(numbers), 16)] + ["};"]
    lines += ["// clang-format on", "}  // namespace wbs::motion::falls::weights", ""]
    detector.WEIGHTS.write_text("\n".join(lines))


def score_held_out(examples: list[Example]) -> None:
    subjects = sorted({(each.trial.dataset, each.trial.subject) for each in examples})
    impacts = {each: list(detector.impacts(each.trial.acc, each.trial.fs)) for each in examples}
    splits: dict[str, Callable[[Trial], Hashable]] = {
        "subjects": lambda trial: subjects.index((trial.dataset, trial.subject)) % 5,
        "data sets": lambda trial: trial.dataset,
    }
    for name, fold_of in splits.items():
        counts = {}
        for site, fold in {(each.trial.site, fold_of(each.trial)) for each in examples}:
            rest = [each for each in examples if fold_of(each.trial) != fold]
            network = detector.as_network(fit(lessons(rest, site)))
            for each in examples:
                if (each.trial.site, fold_of(each.trial)) == (site, fold):
                    counts[each.trial] = len(detector.falls_among(impacts[each], network))
        for figure in score(counts):
            print(f"{name} left out: {figure.name}: {figure.value:.2f}", flush=True)


def main() -> None:
    generator = np.random.default_rng(0)
    everything = [example(trial, generator) for dataset in ACTED + EVERYDAY for trial in trials(dataset)]
    (score_held_out if sys.argv[1:] == ["--held-out"] else write_header)(everything)


if __name__ == "__main__":
    main()
