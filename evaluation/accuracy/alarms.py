"""Alarms: verdicts on intensive-care alarms, and how often they sound on other recordings."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import wfdb

from evaluation.accuracy import Figure
from evaluation.datasets import load, records, stack
from evaluation.datasets.staged_emergencies import jostled_arrests, ventricular_tachycardias
from wbs import alarms

_LEADS = {"I", "II", "III", "V", "AVF", "AVR", "AVL", "MCL"}
_VENTRICULAR = {"ventricular_tachycardia", "ventricular_fibrillation"}
_SLOW, _FAST = {"asystole", "bradycardia"}, {"tachycardia", *_VENTRICULAR}
_FITTING = {"a": _SLOW, "b": _SLOW, "t": _FAST, "f": _SLOW | _FAST, "v": _VENTRICULAR}


def figures() -> Iterator[Figure]:
    yield from _intensive_care()
    yield from _last_90_seconds()
    yield from _staged()
    yield from _anesthesia()
    yield from _arrhythmias()
    found = []
    for record in records("nstdb"):
        signals, fs = load(record)
        found += alarms.detect(fs, ecg=stack(signals, ""))
    yield Figure("nstdb high-priority alarms in noise", sum(a.priority == "high" for a in found), at_most=2)


def _intensive_care() -> Iterator[Figure]:
    """The bedside alarm sounded at 300 s. Ours counts if it is active between 280 and 310 s."""
    raised, silent = [], []
    for record in records("challenge2015", "[abtf]*"):
        signals, fs = load(record)
        end = round(310 * fs)
        ecg = np.column_stack([values for name, values in signals.items() if name.upper() in _LEADS])
        found = alarms.detect(fs, ecg=ecg[:end], ppg=signals["PLETH"][:end])
        active = {alarm.kind.value for alarm in found if alarm.end >= 280 and alarm.priority == "high"}
        if wfdb.rdheader(str(record)).comments[1].startswith("True"):
            raised.append(bool(active & _FITTING[record.name[0]]))
        else:
            silent.append(not active)
    yield Figure("challenge2015 true alarms raised, %", 100 * float(np.mean(raised)), at_least=100)
    yield Figure("challenge2015 false alarms kept silent, %", 100 * float(np.mean(silent)), at_least=81)


def _last_90_seconds() -> Iterator[Figure]:
    """The bedside alarm sounded at the end. Ours counts if it is of the same family and active in the last 20 s."""
    heard: dict[tuple[bool, bool], list[bool]] = defaultdict(list)
    for record in records("challenge2015b"):
        signals, fs = load(record)
        pulses = [values for name, values in signals.items() if name in ("PLETH", "ABP")]
        ecg = np.column_stack([values for name, values in signals.items() if name.upper() in _LEADS])
        found = alarms.detect(fs, ecg=ecg, ppg=np.column_stack(pulses) if pulses else None)
        is_true = wfdb.rdheader(str(record)).comments[1].startswith("True")
        heard[record.name[0] == "v", is_true].append(
            any(a.end >= 70 and a.kind in _FITTING[record.name[0]] for a in found)
        )
    for (is_ventricular, is_true), bound in {
        (True, True): 84,
        (True, False): 90,
        (False, True): 95,
        (False, False): 85,
    }.items():
        flags = np.equal(heard[is_ventricular, is_true], is_true)
        kind = "ventricular tachycardia" if is_ventricular else "other"
        what = f"{kind} alarms: {'true raised' if is_true else 'false silent'}"
        yield Figure(f"challenge2015b {what}, % of {len(flags)}", 100 * float(flags.mean()), at_least=bound)


def _staged() -> Iterator[Figure]:
    heard = [
        any(a.active and a.kind in _FAST for a in alarms.detect(fs, ecg=x)) for x, fs in ventricular_tachycardias()
    ]
    yield Figure(f"staged ventricular tachycardias that sound, % of {len(heard)}", 100 * float(np.mean(heard)), 90)
    heard = [any(a.kind == "asystole" for a in alarms.detect(fs, ecg=x, ppg=y)) for x, y, fs in jostled_arrests()]
    yield Figure(f"staged arrests with a jostled PPG that sound, % of {len(heard)}", 100 * float(np.mean(heard)), 95)


def _anesthesia() -> Iterator[Figure]:
    found, hours = [], 0.0
    for record in records("capnobase"):
        signals, fs = load(record)
        found += alarms.detect(fs, ecg=signals["ECG"], ppg=signals["PPG"])
        hours += len(signals["ECG"]) / fs / 3600
    yield Figure("capnobase alarms an hour", len(found) / hours, at_most=1.1)


def _arrhythmias() -> Iterator[Figure]:
    false_arrests, flutter_heard, flutter = 0, 0, 0
    for record in records("mitdb"):
        signals, fs = load(record)
        found = alarms.detect(fs, ecg=stack(signals, ""))
        arrests = [alarm for alarm in found if alarm.kind in ("asystole", "ventricular_fibrillation")]
        if record.name != "207":
            false_arrests += len(arrests)
            continue
        notes = wfdb.rdann(str(record), "atr")
        starts, ends = (notes.sample[np.array(notes.symbol) == mark] / fs for mark in "[]")
        for start, end in zip(starts, ends, strict=True):
            if end - start >= 6:
                flutter += 1
                flutter_heard += any(a.start <= start + 10 and a.end >= start for a in arrests)
    yield Figure(
        f"mitdb 207 flutter episodes of 6 s or more that sound within 10 s, of {flutter}", flutter_heard, at_least=4
    )
    yield Figure("mitdb asystole or fibrillation alarms in the other records", false_arrests, at_most=1)
