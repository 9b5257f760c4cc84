"""The 24-hour summary against that of the R package bp."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

import wbs
from evaluation import datasets
from evaluation.accuracy import Figure

_KEPT_BY_BP = {"sbp": (50, 240), "dbp": (40, 140)}  # mmHg


def _as_bp_reads_it(recording: wbs.Recording) -> wbs.Recording:
    """The package drops more readings than we do, and takes two with one time in the opposite order."""
    signals = []
    for signal in recording.signals:
        low, high = _KEPT_BY_BP.get(signal.kind, (-np.inf, np.inf))
        values = np.where((signal.values >= low) & (signal.values <= high), signal.values, np.nan)
        signals.append(replace(signal, values=values[::-1], times=signal.times[::-1]))
    return replace(recording, signals=signals)


def figures() -> Iterator[Figure]:
    folder = datasets.folder("abpm_hypnos")
    whole, periods, dips, classes = [], [], [], []
    for _, row in pd.read_csv(folder / "reference_bp_r.csv").iterrows():
        summary = wbs.bp.ambulatory_summary(_as_bp_reads_it(wbs.read(folder / f"{row.subject}_v{row.visit}.csv")))
        for ours, name, short in ((summary.systolic, "SBP", "sys"), (summary.diastolic, "DBP", "dias")):
            whole += [ours.mean - row[f"{name}_mean"], ours.sd - row[f"SD_{name}"], ours.arv - row[f"ARV_{name}"]]
            dips.append(100 * (ours.dip - row[f"dip_{short}"]))
            classes.append(ours.dipping == row[f"class_{short}"].replace("reverse", "riser"))
            if row.N_valid == row.N_total:  # otherwise these columns keep half of a dropped reading
                periods.append(ours.morning_surge - row[f"ST_mbps_{name}"])
                for period, prefix in ((ours.awake, "wake"), (ours.asleep, "sleep")):
                    periods += [period.mean - row[f"{prefix}_{name}"], period.sd - row[f"{prefix}_{name}_sd"]]
    yield Figure("24-hour mean, SD and ARV: largest difference, mmHg", np.abs(whole).max(), at_most=1e-4)
    yield Figure("awake, asleep and morning surge: largest difference, mmHg", np.abs(periods).max(), at_most=1e-4)
    yield Figure("night fall: largest difference, points", np.abs(dips).max(), at_most=0.005)
    yield Figure("dipping classes that agree, %", 100 * np.mean(classes), at_least=100)
