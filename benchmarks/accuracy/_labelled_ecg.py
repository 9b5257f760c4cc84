"""ECG records with their beat labels."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import wfdb

from benchmarks import datasets
from benchmarks.datasets import Array

_BEAT_SYMBOLS = list("NLRBAaJSVrFejnE/fQ?")


@dataclass(frozen=True)
class LabelledEcg:
    """Times are in seconds. `unscored` has the spans of ventricular flutter or marked artifact."""

    name: str
    leads: list[Array]
    fs: float
    beats: Array
    unscored: list[tuple[float, float]]


def annotated(record: Path) -> LabelledEcg:
    """A record with an .atr file."""
    signals, fs = datasets.load(record)
    marks = wfdb.rdann(str(record), "atr")
    times, symbols = marks.sample / fs, np.array(marks.symbol)
    flutter = list(zip(times[symbols == "["], times[symbols == "]"], strict=False))
    return LabelledEcg(record.name, list(signals.values()), fs, times[np.isin(symbols, _BEAT_SYMBOLS)], flutter)


def capnobase(record: Path) -> LabelledEcg:
    signals, fs = datasets.load(record)
    beats = pd.read_csv(f"{record}_ecg_beats.csv")["time_s"].to_numpy()
    artifacts = pd.read_csv(f"{record}_artifacts.csv")
    spans = [(row.start_s, row.end_s) for row in artifacts.itertuples() if row.signal.upper() == "ECG"]
    return LabelledEcg(record.name, [signals["ECG"]], fs, beats, spans)
