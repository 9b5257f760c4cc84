"""Atrial fibrillation against rhythm labels."""

from collections.abc import Iterator

import pandas as pd

import wbs
from evaluation import datasets
from evaluation.accuracy import Figure
from evaluation.datasets.rhythms import Rhythms, afdb, rates


def figures() -> Iterator[Figure]:
    holters = [afdb(record) for record in datasets.records("afdb")]
    found = rates(sum(labels.counts(times, wbs.hrv.detect_fibrillation(times)) for times, labels in holters))
    yield Figure("afdb: sensitivity, %", found[0], at_least=97)
    yield Figure("afdb: specificity, %", found[1], at_least=97)

    counts = []
    for record in datasets.records("mitdb"):
        signals, fs = datasets.load(record)
        beats = wbs.ecg.detect_beats(next(iter(signals.values())), fs)
        counts.append(Rhythms.of(record, fs).counts(beats["time"], wbs.hrv.detect_fibrillation(beats)))
    found = rates(sum(counts))
    yield Figure("mitdb, our beats: sensitivity, %", found[0], at_least=99)
    yield Figure("mitdb, our beats: specificity, %", found[1], at_least=96.3)

    folder = datasets.folder("challenge2017")
    records = pd.read_csv(folder / "REFERENCE-v3.csv", names=["name", "label"])
    for label, name, bounds in (
        ("A", "fibrillation", {"at_least": 55}),
        ("N", "normal", {"at_most": 2}),
        ("O", "other rhythm", {"at_most": 9}),
        ("~", "noisy", {"at_most": 8}),
    ):
        called = []
        for record in records.name[records.label == label]:
            signals, fs = datasets.load(folder / record)
            called.append(len(wbs.hrv.detect_fibrillation(wbs.ecg.detect_beats(*signals.values(), fs))) > 0)
        yield Figure(f"challenge2017: {name} records with an episode, %", 100 * sum(called) / len(called), **bounds)
