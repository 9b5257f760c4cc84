"""Fit the heart-rate tracker's weights: `python -m fitting.heart_rate [--held-out]`.

Without the flag it fits to every subject under WBS_DATA and rewrites the core's weights file.
With it, it fits three times and scores each third of the subjects on the fit that left it out.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, softmax

from evaluation.features import heart_rate as tracker
from fitting import heart_rate_examples as examples

Array = NDArray[Any]
Weights = dict[str, Array]

FOLDS, HIDDEN, TRUST_HIDDEN, STEPS, BATCH, SPAN = 3, 24, 16, 1800, 12, 32
SYNTHETIC, SWUNG, SWUNG_NOISE = 60, 240, 600  # how many such cases are made
GOOD_BPM = 5.0  # a window is right if it errs by no more than this
WRONG_COST, NOISE_COST = 4.0, 60.0  # of trusting such a window, against doubting a right one
# The log chance of a drift is linear between these moves, in bins.
KNOTS = np.array([-16, -8, -4, -2, 0, 2, 4, 8, 16])
SPREAD = np.array([np.interp(np.arange(-16, 17), KNOTS, row) for row in np.eye(len(KNOTS))])


@dataclass(frozen=True)
class Case:
    """An example as the tracker sees it. `source` names the set of an unaltered record."""

    source: str
    fold: int
    features: Array
    shares: Array
    alive: Array
    truth: Array
    published: Array


def _case(source: str, index: int, example: examples.Example, lead: float = 0.0) -> Case:
    features, shares, alive = tracker.describe(example.ppg, example.fs, example.motion)
    centers = 4 + 2 * np.flatnonzero(alive)
    truth, published = (np.interp(centers - d, example.centers, example.bpm) for d in (lead, 0))
    features = features.astype(np.float32)
    return Case(source, index % FOLDS, features, shares, alive[alive > 0], truth, published)


def load_cases() -> list[Case]:
    """Every record and its variants. All that comes from one subject stays in one fold."""
    rng = np.random.default_rng(0)
    sets = {name: list(examples.treadmill(name)) for name in examples.ECG_LEADS}
    donors = [[r for records in sets.values() for r in records[f::FOLDS]] for f in range(FOLDS)]
    sets["capnobase"] = list(examples.resting())
    cases = []
    for name, records in sets.items():
        lead = examples.ECG_LEADS.get(name, 0.0)
        for i, record in enumerate(records):
            cases.append(_case(name, i, record, lead))
            aligned = replace(record, centers=record.centers + lead)
            for variant in examples.variants(aligned, donors[i % FOLDS], rng):
                cases.append(_case("variants", i, variant))
    for i in range(SYNTHETIC):
        donor = donors[i % FOLDS][i // FOLDS % len(donors[0])]
        cases.append(_case("synthetic", i, examples.synthetic([donor], rng)))
        cases += [_case("noise", i, examples.noise(donor, rng)) for _ in range(4)]
    return cases + _swung_cases()


def _swung_cases() -> list[Case]:
    """These teach only the quality: a pulse under a large artifact is to be trusted, and the artifact alone is not."""
    rng = np.random.default_rng(1)
    kinds = ["swung"] * SWUNG + ["noise"] * SWUNG_NOISE
    return [_case(kind, i, examples.swung(rng, pulse=kind == "swung")) for i, kind in enumerate(kinds)]


def _new_network(inputs: int, hidden: int, rng: np.random.Generator) -> Weights:
    return {
        "Input": rng.normal(0, 0.4, (hidden, inputs)),
        "Bias": np.zeros(hidden),
        "Output": rng.normal(0, 0.3, hidden),
    }


def _network_gradients(w: Weights, inputs: Array, hidden: Array, d_output: Array) -> Weights:
    d_hidden = (hidden > 0) * d_output[:, None]
    return {
        "Input": (d_hidden.T @ inputs) * w["Output"][:, None],
        "Bias": d_hidden.sum(0) * w["Output"],
        "Output": d_output @ hidden,
    }


def _descend(w: Weights, gradients: Callable[[Weights], Weights]) -> Weights:
    """Adam with weight decay."""
    mean, square = ({name: np.zeros_like(v) for name, v in w.items()} for _ in range(2))
    for n in range(1, STEPS + 1):
        pace = 0.03 * min(1, 2 * (1 - n / STEPS) + 0.01)
        for name, slope in gradients(w).items():
            mean[name] += 0.1 * (slope - mean[name])
            square[name] += 0.01 * (slope**2 - square[name])
            size = np.sqrt(square[name] / (1 - 0.99**n)) + 1e-8
            decay = 0.01 * w[name] if name in ("Input", "Output") else 0
            w[name] -= pace * (mean[name] / (1 - 0.9**n) / size + decay)
    return w


def _filter_gradients(w: Weights, features: Array, truth: Array) -> Weights:
    """Of minus the log posterior near the truth, back through the forward filter.

    `features` runs (window, sequence, bin, feature).
    """
    flat = features.reshape(-1, features.shape[-1])
    hidden = np.maximum(flat @ w["Input"].T + w["Bias"], 0)
    likelihood = softmax((hidden @ w["Output"]).reshape(features.shape[:-1]), axis=-1)
    drift = softmax(w["Knots"] @ SPREAD)
    step = tracker.transitions(drift)
    prior, posterior = np.ones(likelihood.shape), np.empty(likelihood.shape)
    for t in range(SPAN):
        if t:
            prior[t] = posterior[t - 1] @ step
        joint = prior[t] * likelihood[t]
        posterior[t] = joint / joint.sum(-1, keepdims=True)

    near = np.exp(-0.5 * ((tracker.BPM - truth[..., None]) / 2) ** 2) + 1e-7
    d_posterior = -near / np.sum(near * posterior, -1, keepdims=True)
    d_posterior[:3] *= 0.3  # a sequence starts with no history, which a real run rarely does
    d_score = np.empty_like(posterior)
    for t in reversed(range(SPAN)):
        d_score[t] = posterior[t] * (d_posterior[t] - np.sum(d_posterior[t] * posterior[t], -1, keepdims=True))
        if t:
            d_posterior[t - 1] += (d_score[t] / prior[t]) @ step.T
    d_step = np.tensordot(posterior[:-1], (d_score / prior)[1:], ((0, 1), (0, 1)))
    d_drift = np.array([np.trace(d_step, move) for move in range(-tracker.REACH, tracker.REACH + 1)])
    d_knots = SPREAD @ (drift * (d_drift - drift @ d_drift))
    return _network_gradients(w, flat, hidden, d_score.astype(np.float32).ravel()) | {"Knots": d_knots}


def _fit_tracking(cases: list[Case]) -> Weights:
    """The likelihood and the drift, on short stretches drawn at random."""
    rng = np.random.default_rng(0)
    odds = np.array([{"noise": 0, "swung": 0, "synthetic": 0.3}.get(case.source, 1.0) for case in cases])

    def gradients(w: Weights) -> Weights:
        features, truth = [], []
        for index in rng.choice(len(cases), BATCH, p=odds / odds.sum()):
            start = max(rng.integers(-8, len(cases[index].truth) - SPAN), 0)
            features.append(cases[index].features[start : start + SPAN])
            truth.append(cases[index].truth[start : start + SPAN])
        single = {name: value.astype(np.float32) for name, value in w.items()}
        return _filter_gradients(single, np.stack(features, 1), np.stack(truth, 1))

    first = _new_network(cases[0].features.shape[-1], HIDDEN, rng) | {"Knots": -0.7 * np.abs(KNOTS)}
    w = _descend(first, gradients)
    drift = softmax(w.pop("Knots") @ SPREAD)
    return w | {"Drift": drift}


def _track(case: Case, weights: Weights) -> tuple[Array, Array]:
    bpm, cues = tracker.track(case.features, case.shares, case.alive, weights)
    return bpm, cues


def _fit_trust(cases: list[Case], weights: Weights) -> Weights:
    """The log odds that a window is right, given its cues, with misplaced trust costing more."""
    bpm, cues = map(np.concatenate, zip(*(_track(case, weights) for case in cases), strict=True))
    error = np.abs(bpm - np.concatenate([case.truth for case in cases]))
    right = error <= GOOD_BPM
    cost = np.where(right, 1, np.where(np.isnan(error), NOISE_COST, WRONG_COST))
    center, rng = cues.mean(0), np.random.default_rng(0)

    def gradients(w: Weights) -> Weights:
        rows = rng.integers(len(cues), size=2048)
        inputs = cues[rows] - center
        hidden = np.maximum(inputs @ w["Input"].T + w["Bias"], 0)
        return _network_gradients(w, inputs, hidden, cost[rows] * (expit(hidden @ w["Output"]) - right[rows]))

    trust = _descend(_new_network(cues.shape[1], TRUST_HIDDEN, rng), gradients)
    trust["Bias"] -= trust["Input"] @ center
    return {f"Trust{name}": values for name, values in trust.items()}


def fit(cases: list[Case]) -> Weights:
    """All the tracker's weights."""
    weights = _fit_tracking(cases)
    return weights | _fit_trust(cases, weights)


def print_held_out(cases: list[Case]) -> None:
    """Score each case, against its published truth, on a fit that left its subject out."""
    fits = [fit([case for case in cases if case.fold != fold]) for fold in range(FOLDS)]
    for source in dict.fromkeys(case.source for case in cases):
        errors, trusts = [], []
        for case in (case for case in cases if case.source == source):
            bpm, cues = _track(case, fits[case.fold])
            errors.append(np.abs(bpm - case.published))
            trusts.append(case.alive * expit(tracker.network(cues, fits[case.fold], "Trust")) >= 0.5)
        means, trusted = [error.mean() for error in errors], np.concatenate(trusts)
        line = f"{source}: trusted {trusted.mean():.1%}"
        if source != "noise":
            kept = np.concatenate(errors)[trusted]
            line += f" (error {kept.mean():.2f}, over 10 bpm {np.mean(kept > 10):.2%})"
            line += f"; all windows {np.mean(means):.2f} bpm, worst record {max(means):.1f}"
        print(line)


def write_weights(weights: Weights) -> None:
    """Write the C++ header that the core and its NumPy twin both read."""
    lines = [
        "// Written by fitting/heart_rate.py, which names the data. Do not edit.",
        "#pragma once\n\nnamespace wbs::ppg::heart_rate::weights {\n\n// clang-format off",
    ]
    for name, values in weights.items():
        numbers = [f"{value:.5e}F," for value in values.T.ravel()]
        lines.append(f"inline constexpr float k{name}[{values.size}] = {{")
        lines += ["    " + " ".join(numbers[i : i + 6]) for i in range(0, len(numbers), 6)]
        lines.append("};")
    lines.append("// clang-format on\n\n}  // namespace wbs::ppg::heart_rate::weights\n")
    tracker.WEIGHTS.write_text("\n".join(lines))


def main() -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--held-out", action="store_true", help="score, and write nothing")
    held_out = parser.parse_args().held_out
    cases = load_cases()
    if held_out:
        print_held_out(cases)
    else:
        write_weights(fit(cases))


if __name__ == "__main__":
    main()
