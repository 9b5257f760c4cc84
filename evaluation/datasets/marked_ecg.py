"""ECG leads with cardiologists' wave boundaries."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import wfdb

from evaluation import datasets
from evaluation.datasets import Array

TOLERANCES = {"qrs_onset": 0.02, "qrs_offset": 0.02, "t_end": 0.04, "p_onset": 0.03}  # s


@dataclass(frozen=True)
class MarkedEcg:
    """One lead of one record."""

    lead: Array
    fs: float
    marks: dict[str, Array]  # seconds; one for each marked beat, NaN where it lacks this mark


def marked(dataset: str, channels: dict[str, str]) -> Iterator[MarkedEcg]:
    """`channels` maps an annotation file's suffix to its channel's name, or to "" for the first."""
    for record in datasets.records(dataset):
        signals, fs = datasets.load(record)
        for suffix, name in channels.items():
            labels = wfdb.rdann(str(record), suffix)
            symbols = [" ", *labels.symbol, " "]
            times = [np.nan, *labels.sample / fs, np.nan]
            beats: list[list[float]] = []
            p_onset = np.nan
            for i, symbol in enumerate(labels.symbol, start=1):
                start = times[i - 1] if symbols[i - 1] == "(" else np.nan
                end = times[i + 1] if symbols[i + 1] == ")" else np.nan
                if symbol not in "()ptu":
                    beats.append([start, end, np.nan, p_onset])
                    p_onset = np.nan
                elif symbol == "p":
                    p_onset = start
                elif symbol == "t" and beats and np.isnan(beats[-1][2]):
                    beats[-1][2] = end
            marks = dict(zip(TOLERANCES, np.reshape(beats, (-1, len(TOLERANCES))).T, strict=True))
            yield MarkedEcg(signals[name or next(iter(signals))], fs, marks)
