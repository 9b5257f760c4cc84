"""Transit times: errors on simulated wearers, and coverage and steadiness on real chests."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import numpy as np

from evaluation.accuracy import Figure
from evaluation.datasets import folder, load, records
from evaluation.synthetic.wearer import simulate
from wbs import bp

_MS = 1000


def figures() -> Iterator[Figure]:
    yield from _simulated()
    yield from _chests()
    answered = []
    for record in records("capnobase"):
        signals, fs = load(record)
        answered.append(np.isfinite(bp.transit_times(signals["ECG"], signals["PPG"], fs)["pat"]).mean())
    yield Figure("capnobase windows with a PAT, %", 100 * float(np.mean(answered)), at_least=99)


def _simulated() -> Iterator[Figure]:
    errors = []
    cases = product((125, 250, 500), (45, 70, 110, 150), ((0.06, 0.04), (0.11, 0.08), (0.09, 0.25)))
    for seed, (fs, bpm, (pep, ptt)) in enumerate(cases):
        wearer = simulate(30, fs, bpm=bpm, pep=pep, ptt=ptt, seed=seed)
        errors.append(_MS * (bp.transit_times(wearer.ecg, wearer.ir, fs, scg=wearer.scg)["ptt"] - ptt))
    yield Figure("simulated PTT, mean error in ms", float(np.mean(errors)), at_least=-0.5, at_most=0.5)
    yield Figure("simulated PTT, windows within 2 ms, %", 100 * float(np.mean(np.abs(errors) <= 2)), at_least=99.4)
    yield Figure("simulated PTT, worst window's error in ms", float(np.max(np.abs(errors))), at_most=2.4)


def _chests() -> Iterator[Figure]:
    data = folder("senssmarttech")
    rows = list(csv.DictReader((data / "records.csv").read_text(encoding="utf-8").splitlines()))
    spreads = []
    medians: dict[str, dict[str, list[tuple[float, float]]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        signals, fs = load(data / row["record"])
        table = bp.transit_times(signals["ECG"], signals["PPG_CAROTID"], fs, scg=signals["SCG"])
        answered = table[np.isfinite(table["ptt"])]
        if 2 * len(answered) > len(table):
            spreads.append(_MS * answered["pep"].std())
            medians[row["subject"]][row["phase"]].append((np.median(answered["pat"]), np.median(answered["pep"])))
    yield Figure("senssmarttech records with a PTT in most windows, %", 100 * len(spreads) / len(rows), at_least=88)
    yield Figure("senssmarttech SD of PEP in a record, median in ms", float(np.median(spreads)), at_most=1)
    yield Figure("senssmarttech SD of PEP in a record, worst in ms", max(spreads), at_most=6)
    shorter = [np.mean(m["recovery"], axis=0) < np.mean(m["rest"], axis=0) for m in medians.values() if len(m) == 2]
    yield Figure("senssmarttech subjects with a PTT both at rest and after exercise", len(shorter), at_least=14)
    for name, share in zip(("PAT", "PEP"), np.mean(shorter, axis=0), strict=True):
        yield Figure(f"senssmarttech subjects whose {name} is shorter after exercise, %", 100 * share, at_least=90)
