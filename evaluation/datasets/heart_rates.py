"""PPG records with the true heart rate of each window."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from evaluation import datasets
from evaluation.datasets import Array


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
