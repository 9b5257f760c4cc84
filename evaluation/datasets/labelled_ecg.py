"""ECG records with their beat labels."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from evaluation import datasets
from evaluation.datasets import Array
from wbs.validation._beat_files import read_beats
from wbs.validation._classes import Beats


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
    beats = read_beats(Path(f"{record}.atr"))
    return LabelledEcg(record.name, list(signals.values()), fs, beats.times, beats.unscored)


def classified(dataset: str) -> Iterator[tuple[str, Array, float, Beats]]:
    """Each record's name, its leads as columns, its rate and its labels."""
    for record in datasets.records(dataset):
        signals, fs = datasets.load(record)
        yield record.name, datasets.stack(signals, ""), fs, read_beats(Path(f"{record}.atr"))


def capnobase(record: Path) -> LabelledEcg:
    signals, fs = datasets.load(record)
    beats = pd.read_csv(f"{record}_ecg_beats.csv")["time_s"].to_numpy()
    artifacts = pd.read_csv(f"{record}_artifacts.csv")
    spans = [(row.start_s, row.end_s) for row in artifacts.itertuples() if row.signal.upper() == "ECG"]
    return LabelledEcg(record.name, [signals["ECG"]], fs, beats, spans)
