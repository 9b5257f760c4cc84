"""The summary's heart rate against the reference mean of whole recordings."""

from collections.abc import Iterator

import numpy as np
import wfdb

import wbs
from evaluation.accuracy import Figure
from evaluation.datasets import folder, records

BEAT_SYMBOLS = list("NLRBAaJSVrFejnE/fQ")


def figures() -> Iterator[Figure]:
    errors = []
    for record in records("mitdb"):
        labels = wfdb.rdann(str(record), "atr")
        times = labels.sample[np.isin(labels.symbol, BEAT_SYMBOLS)] / labels.fs
        errors.append(abs(wbs.analyze(record).summary["heart_rate"] - 60 / np.diff(times).mean()))
    yield Figure("mitdb mean error of the summary's rate, bpm", float(np.mean(errors)), at_most=0.5)
    yield Figure("mitdb worst error of the summary's rate, bpm", max(errors), at_most=6.5)

    errors = []
    for record in records("spc2015"):
        without_ecg = wbs.analyze(record, kind={"ECG": "other"})
        truth = np.genfromtxt(f"{record}_hr.csv", delimiter=",", names=True)["hr_bpm"]
        errors.append(abs(without_ecg.summary["heart_rate"] - truth.mean()))
    yield Figure("spc2015 mean error of the summary's rate, bpm", float(np.mean(errors)), at_most=0.7)

    rates = [wbs.analyze(folder("nstdb") / name, kind="ecg").summary["heart_rate"] for name in ("bw", "em", "ma")]
    yield Figure("nstdb noise records given a rate, of 3", sum(rate is not None for rate in rates), at_most=0)
