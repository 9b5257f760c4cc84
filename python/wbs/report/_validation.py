"""Agreement with a reference, as headline numbers and as an offline page of plots."""

import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from wbs._base.atomic import write_text
from wbs._base.statistics import Values
from wbs.report._html import page
from wbs.report._section import Line, Panel
from wbs.validation import Agreement

_UNITS = {"cuff": "mmHg", "cuffless": "mmHg", "spo2": "%"}
_MAX_POINTS = 5000
_GUIDE = "#868e96"


def save_validation(
    agreements: Mapping[str, Agreement], path: str | os.PathLike[str], *, title: str = "Validation"
) -> Path:
    """Write one offline page, atomically, with the figures and plots of each named agreement. Returns its path."""
    parts: list[dict[str, Any]] = [
        {"name": name, "lines": agreement_lines(found), "verdicts": found.verdicts, "panels": _panels(found)}
        for name, found in agreements.items()
    ]
    data = {"panels": [{"data": p.data, "layout": p.layout} for part in parts for p in part["panels"]]}
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_text(path, page("validation.html", ("plots", "validation"), data, title=title, parts=parts))
    return path


def agreement_lines(found: Agreement) -> list[Line]:
    """The headline numbers, for the terminal and the page."""
    unit = _UNITS.get(found.criteria or "", "")
    about = [f"{found.subjects:,} subject{'s' * (found.subjects != 1)}"] if found.subjects else []
    about += [f"{found.missing:,} more lack a value"] if found.missing else []
    lines = [Line("Pairs", f"{found.count:,}", detail=", ".join(about))]
    if not found.count:
        return lines
    low, high = (_text(found, limit, "+") for limit in found.limits)
    spread = f"SD {_text(found, found.sd)}, limits {low} to {high}" if found.count > 1 else ""
    wider = f"{100 * found.within_10:.1f} % within 10, {100 * found.within_15:.1f} % within 15"
    return [
        *lines,
        Line("Mean difference", _text(found, found.bias, "+"), unit, spread),
        Line("Mean absolute", _text(found, found.mean_absolute), unit, f"RMS {_text(found, found.rms)}"),
        Line("Within 5", f"{100 * found.within_5:.1f}", "%", wider),
        Line("Correlation", None if math.isnan(found.correlation) else f"{found.correlation:.3f}", "", "Pearson's r"),
    ]


def _text(found: Agreement, value: float, sign: str = "") -> str:
    """With decimals that suit the differences, whether they are mmHg or seconds."""
    decimals = int(np.clip(1 - math.floor(math.log10(found.rms or 1)), 1, 9))
    return f"{value:{sign}z.{decimals}f}"


def _panels(found: Agreement) -> list[Panel]:
    if not found.count:
        return []
    pairs, unit = found._pairs, _UNITS.get(found.criteria or "")
    step = -(-found.count // _MAX_POINTS)
    shown = np.arange(found.count) % step == 0
    shown[[pairs.differences.argmin(), pairs.differences.argmax()]] = True
    thinned = f" One pair in {step} is drawn." if step > 1 else ""
    groups = [("", "#1c7ed6", shown)]
    if pairs.induced is not None:
        groups = [("Static", "#1c7ed6", shown & ~pairs.induced), ("Induced change", "#e8590c", shown & pairs.induced)]

    def points(x: Values, y: Values) -> list[dict[str, Any]]:
        return [
            {
                "name": name,
                "x": x[kept].tolist(),
                "y": y[kept].tolist(),
                "mode": "markers",
                "marker": {"color": color, "size": 6, "opacity": 0.55},
                "hovertemplate": "%{x:.4~r}, %{y:.4~r}<extra></extra>",
            }
            for name, color, kept in groups
        ]

    def axes(x: str, y: str) -> dict[str, Any]:
        across, up = ({"title": {"text": f"{text} ({unit})" if unit else text}} for text in (x, y))
        legend = {"orientation": "h", "y": 1, "yanchor": "bottom"}
        return {"xaxis": across, "yaxis": up, "showlegend": len(groups) > 1, "legend": legend}

    levels = [(found.bias, "solid"), *((limit, "dash") for limit in found.limits if found.sd > 0)]
    across = {"xref": "paper", "x0": 0, "x1": 1}
    label = {"xref": "paper", "x": 1, "xanchor": "left", "showarrow": False}
    guides = {
        "shapes": [_line(dash, **across, y0=y, y1=y) for y, dash in levels],
        "annotations": [{**label, "y": y, "text": _text(found, y, "+")} for y, _ in levels],
        "margin": {"l": 56, "r": 50, "t": 10, "b": 42},
    }
    low, high = (float(extreme([pairs.measured, pairs.reference])) for extreme in (np.min, np.max))
    return [
        Panel(
            "Bland-Altman plot",
            f"The mean difference and, dashed, the 95 % limits of agreement.{thinned}",
            points((pairs.measured + pairs.reference) / 2, pairs.differences),
            {**axes("Mean of the two", "Difference"), **guides},
        ),
        Panel(
            "Measured against reference",
            f"On the line, the two are equal.{thinned}",
            points(pairs.reference, pairs.measured),
            {**axes("Reference", "Measured"), "shapes": [_line("solid", x0=low, x1=high, y0=low, y1=high)]},
        ),
    ]


def _line(dash: str, **ends: Any) -> dict[str, Any]:
    return {"type": "line", "line": {"color": _GUIDE, "width": 1.5, "dash": dash}, **ends}
