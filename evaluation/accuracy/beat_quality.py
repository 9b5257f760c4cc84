"""How beat quality separates the hand-held ECGs that experts called too noisy from the rest."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import wbs
from evaluation import datasets
from evaluation.accuracy import Figure

_KEPT_FROM = 0.8  # share of a record's beats that are trusted


def figures() -> Iterator[Figure]:
    folder = datasets.folder("challenge2017")
    labels = pd.read_csv(folder / "REFERENCE-v3.csv", names=["record", "label"])
    shares, readings = [], []
    for record in labels["record"]:
        signals, fs = datasets.load(folder / record)
        (lead,) = signals.values()
        trusted = wbs.ecg.detect_beats(lead, fs)["quality"] >= 0.5
        shares.append(trusted.sum() / max(len(trusted), 1))
        readings.append(np.isfinite(wbs.ecg.mean_intervals(wbs.ecg.delineate(lead, fs)).qt))
    share, has_qt, label = np.array(shares), np.array(readings), labels["label"].to_numpy()
    ahead = np.sign(share[label != "~", None] - share[label == "~"])
    yield Figure("challenge2017: AUC of the trusted share", (1 + ahead.mean()) / 2, at_least=0.935)
    for code, name in (("N", "normal"), ("A", "fibrillation"), ("O", "other rhythm"), ("~", "too noisy")):
        kept = 100 * np.mean(share[label == code] >= _KEPT_FROM)
        yield Figure(f"{name}: records kept, %", kept, *((0, 24) if code == "~" else (88, 100)))
        yield Figure(f"{name}: median trusted share, %", 100 * np.median(share[label == code]))
        yield Figure(f"{name}: records with a mean QT, %", 100 * has_qt[label == code].mean())
