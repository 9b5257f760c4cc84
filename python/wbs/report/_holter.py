"""The Holter report, as `_assets/holter.html` shows it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from wbs._arrays import Table
from wbs.analysis import Analysis
from wbs.analysis._internal import SHAPE_HZ, Example, Finding, Holter
from wbs.report._paper import MM_PER_S, STEPS_PER_MM, Paper
from wbs.report._section import duration_text, percent_text

_CLASSES = {
    "N": ("normal", "Normal"),
    "V": ("ventricular", "Ventricular"),
    "S": ("supraventricular", "Supraventricular"),
    "P": ("paced", "Paced"),
    "Q": ("unknown", "Fusion or unclear"),
}
_PATTERNS = {
    "couplets": "Ventricular couplets",
    "ventricular_runs": "Ventricular runs, 3 beats or more",
    "bigeminy": "Episodes of bigeminy",
    "trigeminy": "Episodes of trigeminy",
    "supraventricular_runs": "Supraventricular runs, 3 or more",
    "pauses": "Pauses, 2 s or more",
}
_HOURLY_COUNTS = (
    *("ventricular", "couplets", "ventricular_runs"),
    *("supraventricular", "supraventricular_runs", "paced", "pauses"),
)
_HOURLY_FROM = 600  # s
_MOST_HOURS = 73  # rows; a longer recording gets one for each day
_NONE = "\N{EN DASH}"

Clock = Callable[[float], str]


def holter(analysis: Analysis, time_text: Clock) -> dict[str, Any] | None:
    """None without an ECG. `classes` is empty if the ECG cannot be read."""
    if (views := analysis._views.holter) is None:
        return None
    counts, hourly = analysis.summary["ectopy"], analysis.tables.get("hourly")
    paper = Paper(views.leads, [example.samples for example in views.examples])
    total = counts["beats"]
    strip_of = {finding: i for i, example in enumerate(views.examples, 1) for finding in example.findings}
    return {
        "total": total,
        "usable": percent_text(analysis.summary["beats"]["usable"]),
        "classes": [
            (letter, name, f"{counts[key]:,}", percent_text(counts[key] / total))
            for letter, (key, name) in _CLASSES.items()
            if total
        ],
        "patterns": [(name, f"{counts[key]:,}") for key, name in _PATTERNS.items() if total],
        "findings": [(f.title, time_text(f.start), _detail(f), strip_of.get(f)) for f in views.findings],
        "periods": _periods(hourly) if hourly is not None and hourly["end"][-1] >= _HOURLY_FROM else None,
        "shapes": _shapes(views, paper),
        "strips": [_strip(example, views, paper, time_text) for example in views.examples],
        "uncalibrated": [lead.name for lead in paper.uncalibrated],
        "is_calibrated": len(paper.uncalibrated) < len(views.leads),
        "step": 1 / STEPS_PER_MM,
    }


def _detail(finding: Finding) -> str:
    seconds = finding.end - finding.start
    if not seconds or finding.title.endswith(("pause", "couplet")):
        return finding.detail
    return ", ".join(filter(None, [finding.detail, duration_text(round(seconds, 1))]))


def _shapes(views: Holter, paper: Paper) -> list[dict[str, Any]]:
    sheets = paper.sheets(views.shape_leads, [shape.samples for shape in views.shapes], SHAPE_HZ)
    return [
        {
            "letter": shape.label,
            "name": _CLASSES[shape.label][1],
            "share": percent_text(shape.share, rough=True),
            "sheet": sheet,
        }
        for shape, sheet in zip(views.shapes, sheets, strict=True)
    ]


def _strip(example: Example, views: Holter, paper: Paper, time_text: Clock) -> dict[str, Any]:
    across = MM_PER_S * (example.beats["time"] - example.start)
    intervals = 1000 * example.beats["interval"]
    return {
        "time": time_text(example.start),
        "findings": [(finding.title, _detail(finding)) for finding in example.findings],
        "sheet": paper.sheets(views.leads, [example.samples])[0],
        "beats": list(zip(across.round(1).tolist(), example.beats["label"], example.trusted, strict=True)),
        "intervals": [
            (round(float(across[i - 1] + across[i]) / 2, 1), f"{intervals[i]:.0f}")
            for i in range(1, len(across))
            if intervals[i] >= 300  # ms; the text of a shorter one has no room between the letters
        ],
    }


def _periods(hourly: Table) -> dict[str, Any]:
    """A row for each hour or day, and one for all."""
    clocks = hourly["clock"].tolist()
    if by_day := len(hourly) > _MOST_HOURS:
        names = [clock[:10] or f"Day {i // 24 + 1}" for i, clock in enumerate(clocks)]
    else:
        dated = len(hourly) > 24
        names = [clock[5 if dated else 11 :].replace("T", " ") or f"Hour {i + 1}" for i, clock in enumerate(clocks)]
    rows = [[name, *_cells(hourly[np.array(names) == name])] for name in dict.fromkeys(names)]
    return {"unit": "Day" if by_day else "Hour", "rows": rows, "all": _cells(hourly) if len(rows) > 1 else None}


def _cells(hours: Table) -> list[str]:
    def text(value: float) -> str:
        return f"{value:,.0f}" if np.isfinite(value) else _NONE

    def total(name: str) -> str:
        return text(np.nansum(hours[name])) if np.isfinite(hours[name]).any() else _NONE

    lengths = hours["end"] - hours["start"]
    seen = hours["usable"] * lengths

    def mean(name: str) -> float:
        return float(np.nansum(hours[name] * seen) / seen.sum()) if seen.any() else np.nan

    rates = np.fmin.reduce(hours["heart_rate_min"]), mean("heart_rate"), np.fmax.reduce(hours["heart_rate_max"])
    return [
        text(seen.sum() / 60),
        total("beats"),
        *map(text, rates),
        *map(total, _HOURLY_COUNTS),
        text(100 * mean("fibrillation")),
    ]
