"""A recording's vital signs, as the results that a wrist unit would have had."""

import statistics
from dataclasses import dataclass

import numpy as np

from wbs._arrays import Table
from wbs._core.generated.common import TRUSTED
from wbs._signals.source import Floats
from wbs.analysis._job import Job

WINDOW = 30.0  # s, the length of the wrist unit's measurement

_LONGEST_HOLD = 3600.0  # s for which a reading may stand


@dataclass(frozen=True)
class Result:
    """The median of one window, and the time that it stands for."""

    value: float
    seconds: float


def results_by_window(job: Job) -> dict[int, dict[str, Result]]:
    """For each window that has any, in order, the results by their keyword in `Triage.update`."""
    tables, summary = job.tables, job.summary
    found: dict[str, dict[int, Result]] = {}
    if summary["heart_rate_source"] is not None:
        name = "ecg_pulse" if summary["heart_rate_source"] == "beats" else "optical_pulse"
        found[name] = _from_windows(tables["heart_rate"], "bpm")
    if (spo2 := summary.get("spo2")) and spo2["mean"] is not None and not spo2["swapped"]:
        found["spo2"] = _from_windows(tables["spo2"], "percent")
    if summary.get("intervals", {}).get("qrs") is not None:
        found["qrs"] = _from_windows(tables["intervals"], "qrs")
    if "cuff" in tables:
        cuff = tables["cuff"][tables["cuff"]["quality"] >= TRUSTED]
        for name in ("systolic", "diastolic", "cuff_pulse"):
            found[name] = _from_readings(cuff["end"], cuff[name.removeprefix("cuff_")])
    if "ambulatory" in tables:
        used = tables["ambulatory"][tables["ambulatory"]["used"]]
        found |= {name: _from_readings(used["time"], used[name]) for name in ("systolic", "diastolic")}
    for name, kind in (("systolic", "sbp"), ("diastolic", "dbp"), ("spo2", "spo2"), ("optical_pulse", "heart_rate")):
        if not found.get(name) and (table := tables.get(f"readings_{kind}")) is not None:
            found[name] = _from_readings(table["time"], table["value"])
    windows: dict[int, dict[str, Result]] = {}
    for name, results in found.items():
        for window, result in results.items():
            windows.setdefault(window, {})[name] = result
    return dict(sorted(windows.items()))


def _from_windows(table: Table, column: str) -> dict[int, Result]:
    """Only where at least half of the rows are trusted, since a lone one among doubtful ones is often wrong."""
    values = table[column].astype(np.float64)
    if "quality" in (table.dtype.names or ()):
        values[~(table["quality"] >= TRUSTED)] = np.nan
    # Rows may overlap, so each stands for the time that it adds.
    seconds = np.minimum(np.diff(table["end"], prepend=-np.inf), table["end"] - table["start"])
    return _medians((table["start"] + table["end"]) / 2, values, seconds, least_share=0.5)


def _from_readings(times: Floats, values: Floats) -> dict[int, Result]:
    """A reading stands until the next one, but not across a gap of over twice the usual interval."""
    order = np.argsort(times, kind="stable")
    gaps = np.diff(times[order])
    usual = float(np.median(gaps[gaps > 0])) if gaps.any() else WINDOW
    seconds = np.minimum(np.append(gaps, usual), min(2 * usual, _LONGEST_HOLD))
    return _medians(times[order], values[order], seconds[: len(times)], least_share=0)


def _medians(times: Floats, values: Floats, seconds: Floats, *, least_share: float) -> dict[int, Result]:
    windows, firsts = np.unique(times // WINDOW, return_index=True)
    results = {}
    for window, rows in zip(windows, np.split(np.arange(len(times)), firsts)[1:], strict=True):
        known = rows[np.isfinite(values[rows])]
        if len(known) and len(known) >= least_share * len(rows):
            results[int(window)] = Result(statistics.median(values[known].tolist()), float(seconds[known].sum()))
    return results
