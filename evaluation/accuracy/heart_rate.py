"""Heart rate from PPG against the ECG on a treadmill, and against labeled pulses at rest.

The shipped weights were fitted to these subjects, except SensSmartTech's. For subjects left out of the fit, run
`python -m fitting.heart_rate --held-out`.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import wbs
from evaluation import datasets
from evaluation.accuracy import Figure
from evaluation.datasets import Array
from evaluation.datasets.heart_rates import load_resting, load_treadmill

MISSING_BPM = 30.0  # the error charged for a window with no reading

# Mean error, its worst record, the percentage of windows trusted, and the percentage of those over 10 bpm off.
BOUNDS = {"spc2015": (1.02, 3.5, 87, 0.3), "bami1": (1.55, 3.5, 93, 0.4), "bami2": (1.55, 2.8, 92, 0.4)}


def _errors(ppg: Array, acc: Array | None, fs: float, ends: Array, bpm: Array) -> tuple[Array, Array]:
    """The absolute error in every window, and in the trusted ones."""
    table = wbs.ppg.heart_rate(ppg, fs, motion=acc)
    table = table[np.searchsorted(table["end"], ends)]
    errors = np.nan_to_num(np.abs(table["bpm"] - bpm), nan=MISSING_BPM)
    return errors, errors[table["quality"] >= 0.5]


def figures() -> Iterator[Figure]:
    for dataset, (mean, worst, answered, misleading) in BOUNDS.items():
        records = [load_treadmill(record) for record in datasets.records(dataset)]
        errors, trusted = zip(*(_errors(*record) for record in records), strict=True)
        means, kept = [error.mean() for error in errors], np.concatenate(trusted)
        yield Figure(f"{dataset}: mean error, bpm", np.mean(means), at_most=mean)
        yield Figure(f"{dataset}: worst record, bpm", max(means), at_most=worst)
        yield Figure(f"{dataset}: windows trusted, %", 100 * len(kept) / sum(map(len, errors)), at_least=answered)
        yield Figure(f"{dataset}: trusted but over 10 bpm off, %", 100 * np.mean(kept > 10), at_most=misleading)
    resting = [_errors(ppg, None, *rest)[0].mean() for ppg, *rest in load_resting()]
    yield Figure("capnobase: mean error, bpm", np.mean(resting), at_most=0.45)
    yield from _unseen_sensor()


def _unseen_sensor() -> Iterator[Figure]:
    """SensSmartTech had no part in the fit. It gives one median rate for each 30 s record."""
    folder, errors = datasets.folder("senssmarttech"), []
    rows = pd.read_csv(folder / "records.csv")
    for name, truth in zip(rows["record"], rows["median_hr_bpm"], strict=True):
        signals, fs = datasets.load(folder / name)
        table = wbs.ppg.heart_rate(datasets.stack(signals, "PPG"), fs)
        if len(trusted := table["bpm"][table["quality"] >= 0.5]):
            errors.append(abs(np.median(trusted) - truth))
    yield Figure(f"senssmarttech: records of {len(rows)} with a trusted window", len(errors), at_least=61)
    yield Figure("senssmarttech: error of their median, bpm", np.mean(errors), at_most=1.0)
