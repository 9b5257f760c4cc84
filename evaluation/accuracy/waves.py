"""Wave boundaries and intervals against cardiologists' marks."""

from collections.abc import Iterator

import numpy as np

import wbs
from evaluation.accuracy import Figure
from evaluation.datasets import Array
from evaluation.datasets.marked_ecg import TOLERANCES, MarkedEcg, marked

_OTHER_LEADS = ("i", "avf", "v1", "v4")  # no part in choosing the constants


def _shares_met(leads: list[MarkedEcg], method: str) -> Iterator[float]:
    tables = [wbs.ecg.delineate(lead.lead, lead.fs, method=method) for lead in leads]
    for field, tolerance in TOLERANCES.items():
        met = [
            np.any(np.abs(table[field] - mark) <= tolerance)
            for lead, table in zip(leads, tables, strict=True)
            for mark in lead.marks[field][np.isfinite(lead.marks[field])]
        ]
        yield 100 * float(np.mean(met))


def _mean_errors(leads: list[MarkedEcg], interval: str, end: str) -> Array:
    """For each lead, in ms, over the marked stretch; NaN for no reading."""
    errors = []
    for lead in leads:
        onsets, table = lead.marks["qrs_onset"], wbs.ecg.delineate(lead.lead, lead.fs)
        if np.isfinite(truth := lead.marks[end] - onsets).any():
            inside = (table["time"] > np.nanmin(onsets) - 1.5) & (table["time"] < np.nanmax(onsets) + 1.5)
            errors.append(getattr(wbs.ecg.mean_intervals(table[inside]), interval) - np.nanmean(truth))
    return 1000 * np.array(errors)


def figures() -> Iterator[Figure]:
    sets = (
        ("ludb, lead II", list(marked("ludb", {"ii": "ii"})), (93, 92.5, 91), 11),
        ("qtdb", list(marked("qtdb", {"q1c": ""})), (94.5, 82.5, 74), 32),
        ("ludb, four other leads", list(marked("ludb", {name: name for name in _OTHER_LEADS})), (92, 90, 87.5), 14),
    )
    for name, leads, floors, qt_ceiling in sets:
        for field, share, floor in zip(TOLERANCES, _shares_met(leads, "default"), floors, strict=True):
            yield Figure(f"{name}: {field} met, %", share, at_least=floor)
        for field, share in zip(TOLERANCES, _shares_met(leads, "amon"), strict=True):
            yield Figure(f"{name}: {field} met by method amon, %", share)
        for interval, end, ceiling in (("qrs", "qrs_offset", 12), ("qt", "t_end", qt_ceiling)):
            errors = _mean_errors(leads, interval, end)
            yield Figure(f"{name}: leads with a mean {interval}, %", 100 * np.isfinite(errors).mean(), at_least=82)
            yield Figure(f"{name}: its bias, ms", np.nanmean(errors))
            yield Figure(f"{name}: its mean absolute error, ms", np.nanmean(np.abs(errors)), at_most=ceiling)
