"""Wave boundaries and intervals against cardiologists' marks."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import wfdb

import wbs
from benchmarks import datasets
from benchmarks.accuracy import Figure
from benchmarks.datasets import Array

_TOLERANCES = {"qrs_onset": 0.02, "qrs_offset": 0.02, "t_end": 0.04}  # s
_OTHER_LEADS = ("i", "avf", "v1", "v4")  # no part in choosing the constants


@dataclass(frozen=True)
class _Marked:
    lead: Array
    fs: float
    marks: dict[str, Array]  # seconds; one for each marked beat, NaN where it lacks this mark


def _marked(dataset: str, channels: dict[str, str]) -> Iterator[_Marked]:
    """`channels` maps an annotation file's suffix to its channel's name, or to "" for the first."""
    for record in datasets.records(dataset):
        signals, fs = datasets.load(record)
        for suffix, name in channels.items():
            labels = wfdb.rdann(str(record), suffix)
            symbols = [" ", *labels.symbol, " "]
            times = [np.nan, *labels.sample / fs, np.nan]
            beats: list[list[float]] = []
            for i, symbol in enumerate(labels.symbol, start=1):
                end = times[i + 1] if symbols[i + 1] == ")" else np.nan
                if symbol not in "()ptu":
                    beats.append([times[i - 1] if symbols[i - 1] == "(" else np.nan, end, np.nan])
                elif symbol == "t" and beats and np.isnan(beats[-1][2]):
                    beats[-1][2] = end
            marks = dict(zip(_TOLERANCES, np.reshape(beats, (-1, 3)).T, strict=True))
            yield _Marked(signals[name or next(iter(signals))], fs, marks)


def _shares_met(leads: list[_Marked], method: str) -> Iterator[float]:
    tables = [wbs.ecg.delineate(lead.lead, lead.fs, method=method) for lead in leads]
    for field, tolerance in _TOLERANCES.items():
        met = [
            np.any(np.abs(table[field] - mark) <= tolerance)
            for lead, table in zip(leads, tables, strict=True)
            for mark in lead.marks[field][np.isfinite(lead.marks[field])]
        ]
        yield 100 * float(np.mean(met))


def _mean_errors(leads: list[_Marked], interval: str, end: str) -> Array:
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
        ("ludb, lead II", list(_marked("ludb", {"ii": "ii"})), (0, 0, 0)),
        ("qtdb", list(_marked("qtdb", {"q1c": ""})), (0, 0, 0)),
        ("ludb, four other leads", list(_marked("ludb", {name: name for name in _OTHER_LEADS})), (0, 0, 0)),
    )
    for name, leads, floors in sets:
        for field, share, floor in zip(_TOLERANCES, _shares_met(leads, "default"), floors, strict=True):
            yield Figure(f"{name}: {field} met, %", share, at_least=floor)
        for field, share in zip(_TOLERANCES, _shares_met(leads, "amon"), strict=True):
            yield Figure(f"{name}: {field} met by method amon, %", share)
        for interval, end, ceiling in (("qrs", "qrs_offset", 99), ("qt", "t_end", 99)):
            errors = _mean_errors(leads, interval, end)
            yield Figure(f"{name}: leads with a mean {interval}, %", 100 * np.isfinite(errors).mean(), at_least=60)
            yield Figure(f"{name}: its bias, ms", np.nanmean(errors))
            yield Figure(f"{name}: its mean absolute error, ms", np.nanmean(np.abs(errors)), at_most=ceiling)
