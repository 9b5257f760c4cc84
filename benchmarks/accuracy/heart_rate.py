"""Heart rate from PPG against the ECG on a treadmill, and against labeled pulses at rest.

The shipped weights were fitted to these subjects, except SensSmartTech's. For subjects left out of the fit, run
`python -m fitting.heart_rate --held-out`.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import wbs
from benchmarks import datasets
from benchmarks.accuracy import Figure
from benchmarks.datasets import Array

MISSING_BPM = 30.0  # the error charged for a window with no reading

# Mean error, its worst record, the percentage of windows trusted, and the percentage of those over 10 bpm off.
BOUNDS = {"spc2015": (1.02, 3.5, 87, 0.3), "bami1": (1.55, 3.5, 93, 0.4), "bami2": (1.55, 2.8, 92, 0.4)}


def load_treadmill(record: Path) -> tuple[Array, Array, float, Array, Array]:
    """PPG, acceleration, their rate, and the ends and true heart rates of the windows that the signals cover."""
    signals, fs = datasets.load(record)
    ppg, acc = datasets.stack(signals, "PPG"), datasets.stack(signals, "ACC")
    _, ends, bpm = np.loadtxt(f"{record}_hr.csv", delimiter=",", skiprows=1).T
    covered = ends <= len(ppg) / fs
    return ppg, acc, fs, ends[covered], bpm[covered]


def load_resting() -> Iterator[tuple[Array, float, Array, Array]]:
    """PPG, its rate, window ends and true heart rates, for each CapnoBase record with no marked PPG artifact."""
    for record in datasets.records("capnobase"):
        if "PPG" not in Path(f"{record}_artifacts.csv").read_text():
            signals, fs = datasets.load(record)
            peaks = np.loadtxt(f"{record}_ppg_peaks.csv", delimiter=",", skiprows=1)[:, 1]
            ends = np.arange(10, peaks[-1], 2)
            first, last = (np.interp(times, peaks, np.arange(len(peaks))) for times in (ends - 8, ends))
            yield signals["PPG"], fs, ends, (last - first) * 60 / 8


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
