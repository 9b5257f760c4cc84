"""Wave boundaries and intervals against cardiologists' marks."""

from collections.abc import Iterator

import numpy as np
import wfdb

import wbs
from evaluation import datasets
from evaluation.accuracy import Figure
from evaluation.datasets import Array
from evaluation.datasets.marked_ecg import TOLERANCES, MarkedEcg, marked
from evaluation.datasets.rhythms import notes_at

_OTHER_LEADS = ("i", "avf", "v1", "v4")  # no part in choosing the constants
_QRS_AND_T = ("qrs_onset", "qrs_offset", "t_end")
_SAME_WAVE = 0.08  # s between two onsets of one P wave
_SAME_BEAT = 0.15  # s


def _shares_met(leads: list[MarkedEcg], method: str) -> Iterator[float]:
    tables = [wbs.ecg.delineate(lead.lead, lead.fs, method=method) for lead in leads]
    for field in _QRS_AND_T:
        met = [
            np.any(np.abs(table[field] - mark) <= TOLERANCES[field])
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


def _p_wave_figures(name: str, leads: list[MarkedEcg], least_met: float, least_real: float) -> Iterator[Figure]:
    """A P wave of ours is judged if its beat is marked. The first marked beat is left out: marks start at its QRS."""
    met, real, pr_errors = [], [], []
    for lead in leads:
        table, onsets = wbs.ecg.delineate(lead.lead, lead.fs), lead.marks["qrs_onset"]
        truth = lead.marks["p_onset"]
        met += [np.any(np.abs(table["p_onset"] - mark) <= TOLERANCES["p_onset"]) for mark in truth[np.isfinite(truth)]]
        for beat in table[np.isfinite(table["pr"])]:
            for i in 1 + np.flatnonzero(np.abs(onsets[1:] - beat["qrs_onset"]) <= _SAME_BEAT):
                real.append(abs(beat["p_onset"] - truth[i]) <= _SAME_WAVE)
                pr_errors.append(1000 * (beat["pr"] - (onsets[i] - truth[i])))
    yield Figure(f"{name}: p_onset met, %", 100 * float(np.mean(met)), at_least=least_met)
    yield Figure(f"{name}: P waves that are real, %", 100 * float(np.mean(real)), at_least=least_real)
    yield Figure(f"{name}: bias of a beat's pr, ms", float(np.nanmean(pr_errors)))
    yield Figure(f"{name}: its mean absolute error, ms", float(np.nanmean(np.abs(pr_errors))), at_most=15)


def _p_waves_by_rhythm() -> Iterator[Figure]:
    """On the first lead of mitdb, which has labels for beats and rhythms but no wave marks."""
    sinus, fibrillation, ventricular = [], [], []
    for record in datasets.records("mitdb"):
        signals, fs = datasets.load(record)
        table, labels = wbs.ecg.delineate(next(iter(signals.values())), fs), wfdb.rdann(str(record), "atr")
        times, symbols = labels.sample / fs, np.array(labels.symbol)
        rhythm = notes_at(record, times, fs)
        led = table["time"][np.isfinite(table["pr"])]
        has_p = np.searchsorted(led, times - _SAME_BEAT) < np.searchsorted(led, times + _SAME_BEAT)
        conducted = np.isin(symbols, list("NLR"))
        sinus += list(has_p[conducted & (rhythm == "(N")])
        fibrillation += list(has_p[conducted & (rhythm == "(AFIB")])
        ventricular += list(has_p[symbols == "V"])
    yield Figure("mitdb: sinus beats with a P wave, %", 100 * float(np.mean(sinus)), at_least=82.5)
    yield Figure("mitdb: beats in fibrillation with one, %", 100 * float(np.mean(fibrillation)), at_most=0.5)
    yield Figure("mitdb: ventricular beats with one, %", 100 * float(np.mean(ventricular)), at_most=2)


def figures() -> Iterator[Figure]:
    sets = (
        ("ludb, lead II", list(marked("ludb", {"ii": "ii"})), (93, 92.5, 91), 11),
        ("qtdb", list(marked("qtdb", {"q1c": ""})), (94.5, 82.5, 74), 32),
        ("ludb, four other leads", list(marked("ludb", {name: name for name in _OTHER_LEADS})), (92, 90, 87.5), 14),
    )
    for name, leads, floors, qt_ceiling in sets:
        for field, share, floor in zip(_QRS_AND_T, _shares_met(leads, "default"), floors, strict=True):
            yield Figure(f"{name}: {field} met, %", share, at_least=floor)
        for field, share in zip(_QRS_AND_T, _shares_met(leads, "amon"), strict=True):
            yield Figure(f"{name}: {field} met by method amon, %", share)
        for interval, end, ceiling in (("qrs", "qrs_offset", 12), ("qt", "t_end", qt_ceiling)):
            errors = _mean_errors(leads, interval, end)
            yield Figure(f"{name}: leads with a mean {interval}, %", 100 * np.isfinite(errors).mean(), at_least=82)
            yield Figure(f"{name}: its bias, ms", np.nanmean(errors))
            yield Figure(f"{name}: its mean absolute error, ms", np.nanmean(np.abs(errors)), at_most=ceiling)

    # The P wave's constants were chosen on qtdb and on every second person of ludb, starting with the first.
    (_, lead_ii, *_), (_, qtdb, *_), (_, others, *_) = sets
    unseen = [lead for i, lead in enumerate(others) if i // len(_OTHER_LEADS) % 2]
    yield from _p_wave_figures("ludb, lead II, people left out", lead_ii[1::2], 89, 98)
    yield from _p_wave_figures("ludb, four other leads, people left out", unseen, 78.5, 97)
    yield from _p_wave_figures("ludb, lead II, people tuned on", lead_ii[::2], 94, 98)
    yield from _p_wave_figures("qtdb", qtdb, 87.5, 98)
    yield from _p_waves_by_rhythm()
