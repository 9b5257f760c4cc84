"""The fibrillation detector, as docs/fibrillation.md describes it."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.signal import lfilter

from evaluation.datasets import Array
from wbs._arrays import Table

WEIGHTS = Path(__file__).parents[2] / "firmware_shared/src/hrv/fibrillation_weights.hpp"
KEPT, RUN, FEWEST, COMPARED, LONGEST_PERIOD = 32, 3, 7, 8, 4  # intervals
STEPS = 4096  # to a unit of the logarithm
TIMING_NOISE = 0.005
MOST_AGAINST, MOST_FOR, CAUTION = 3, 2, 0.75
TIMING_FEATURES, LOG_INTERVAL = 7, 5  # their number, and the place of one
LEAST_LOG_INTERVAL = -0.8
HEAD_START, TO_BEGIN, TO_END, TO_CALL_A_STRIP = 8, 30, 40, 0
LONGEST_STRIP, FEATURE_LAG = 100, 7  # intervals
Layers = tuple[Array, Array]


class Series(NamedTuple):
    """Intervals with no silence of 30 s among them. `features` begin with the seventh."""

    places: NDArray[np.intp]  # of the beats that end them
    features: Array


def usable_intervals(beats: Table) -> Array:
    """The interval that ends at each beat, or NaN unless both of its beats are trusted and of the usual shape."""
    trusted = (beats["quality"] >= 0.5) & ~beats["unusual"]
    usable = trusted & np.roll(trusted, 1) & np.isfinite(beats["interval"])
    return np.where(usable, np.diff(beats["time"], prepend=np.nan), np.nan)


def series_of(beats: Table) -> list[Series]:
    intervals = usable_intervals(beats)
    counted = np.flatnonzero(intervals <= 3)
    found = []
    for places in np.split(counted, np.flatnonzero(np.diff(beats["time"][counted]) > 30) + 1):
        if len(places) >= FEWEST:
            features = np.column_stack([_timing(intervals[places]), _atria(beats[places])[FEWEST - 1 :]])
            found.append(Series(places, features))
    return found


def _ranked(values: Array, share: float) -> Array:
    """Of each row's finite values."""
    ranks = (np.isfinite(values).sum(axis=1) * share).astype(int)
    return np.sort(values, axis=1)[np.arange(len(values)), ranks]


def _timing(intervals: Array) -> Array:
    logs = np.round(np.log(np.maximum(intervals, 0.1)) * STEPS) / STEPS
    kept = sliding_window_view(np.r_[np.full(KEPT - FEWEST, np.nan), logs], KEPT)
    count = np.isfinite(kept).sum(axis=1)
    runs = sliding_window_view(kept, RUN, axis=1)
    nearest_run = np.fmin.reduce(np.abs(runs[:, :-1] - runs[:, -1:]).mean(axis=2), axis=1)
    changes = np.abs(np.diff(kept))
    gaps = np.diff(np.sort(kept), prepend=np.nan, append=np.nan)
    nearest = np.fmin(gaps[:, 1:], gaps[:, :-1])
    lagged = [kept[:, -COMPARED:] - kept[:, -COMPARED - lag : -lag] for lag in range(1, LONGEST_PERIOD + 1)]
    aperiodicity = np.nanmean(np.abs(lagged), axis=2).min(axis=0)
    spreads = [nearest_run, _ranked(changes, 0.5), _ranked(changes, 0.75), _ranked(nearest, 0.5) * count, aperiodicity]
    return np.column_stack([*np.log(np.add(spreads, TIMING_NOISE)), kept[:, -FEWEST:].mean(axis=1), FEWEST / count])


def _atria(beats: Table) -> Array:
    """Zeros for beats that are not classified."""
    if "label" not in (beats.dtype.names or ()):
        return np.zeros((len(beats), 4))
    values = np.column_stack([np.ones(len(beats)), beats["p_wave"], beats["p_wave"] ** 3, beats["quality"]])
    values *= (beats["label"] != "")[:, None]
    first = np.cumsum(values[:COMPARED], axis=0) / np.arange(1, COMPARED + 1)[: len(values), None]
    fading = 1 - 1 / COMPARED
    return np.vstack([first, lfilter([1 - fading], [1, -fading], values[COMPARED:], axis=0, zi=first[-1:] * fading)[0]])


def shipped_layers() -> Layers:
    hidden, output = (
        np.array(re.findall(r"([-+][\d.]+)F", part), float) for part in WEIGHTS.read_text().split("{")[2:]
    )
    return hidden.reshape(len(output) - 1, -1).T, output


def evidence(features: Array, layers: Layers) -> Array:
    """Each layer has a row for each input, and last the biases."""
    features = features.copy()
    features[:, LOG_INTERVAL] = np.maximum(features[:, LOG_INTERVAL], LEAST_LOG_INTERVAL)
    hidden = np.maximum(features @ layers[0][:-1] + layers[0][-1], 0)
    caution = CAUTION * (1 - features[:, TIMING_FEATURES])
    return np.clip(hidden @ layers[1][:-1] + layers[1][-1] - caution, -MOST_AGAINST, MOST_FOR)


def follow(times: Array, series: Series, layers: Layers) -> tuple[list[tuple[float, float]], NDArray[np.bool_]]:
    """The episodes, and whether one is known to be under way at each interval with features. This is Page's test."""
    places, weights = series.places[FEWEST - 1 :], evidence(series.features, layers)
    first, last = times[series.places[0] - 1], times[places[-1]]
    dates = times[places] - FEATURE_LAG * np.exp(series.features[:, LOG_INTERVAL])
    episodes, known = [], np.zeros(len(places), bool)
    active, total, since, onset = False, float(HEAD_START), first, first
    for i, (weight, date) in enumerate(zip(weights.tolist(), dates.tolist(), strict=True)):
        since = since if total > 0 else max(date, onset)
        total = max(total + (-weight if active else weight), 0)
        if total > (TO_END if active else TO_BEGIN):
            episodes += [(onset, since)] * active
            active, total, onset = not active, 0, since
            known[i:] = active
    episodes += [(onset, last)] * active
    if not episodes and len(series.places) <= LONGEST_STRIP and weights.sum() > TO_CALL_A_STRIP:
        episodes.append((first, last))
    return episodes, known
