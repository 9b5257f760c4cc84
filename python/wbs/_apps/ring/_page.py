"""A ring's design, as a table and as an offline page."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wbs._apps.ring import _layout as design
from wbs._apps.ring._layout import FINGER, Demands, Layout, Map
from wbs._base.atomic import write_text
from wbs.report._internal import Panel, page
from wbs.sim import FingerModel
from wbs.sim._internal import MAX_DISPLACEMENT, direction

_BLUE, _ORANGE, _RED, _GREEN, _GRAY = "#1c7ed6", "#e8590c", "#e03131", "#2f9e6e", "#868e96"
_CASES = (("Case 1", "over an artery", 20.0, _ORANGE), ("Case 2", "on the palm side", 90.0, _BLUE))
_DRAWN_PUSH = 1.5  # mm
_RAMP_SECONDS = 20
_MAP_SIZE = 100
_LOG_TICKS = [0.02, 0.05, 0.1, 0.2, 0.5, 1, 20, 50, 100, 200, 500, 1000, 2000]
_ROWS = (
    ("Sensor angle", "angle_deg", "{:z.0f} deg"),
    ("LED to detector", "spacing_mm", "{:.2f} mm"),
    ("Lining stiffness", "stiffness_mmhg_per_mm", "{:.0f} mmHg/mm"),
    ("Fit (ring too small by)", "fit_mm", "{:.2f} mm"),
    ("Resting pressure", "resting_pressure_mmhg", "{:.1f} mmHg"),
    ("Light at the detector", "flux_per_mm2", "{:.2e} /mm2"),
    ("Pulse amplitude", "amplitude_percent", "{:.2f} %"),
    ("Motion sensitivity", "sensitivity_percent", "{:.2f} %"),
    ("Worst signal to artifact", "signal_to_artifact_db", "{:+z.1f} dB"),
)


def comparison(*rings: Mapping[str, float]) -> list[list[str]]:
    """Rows of a label and each ring's figure, for the terminal and the page."""
    return [
        [label, *("loses contact" if math.isnan(ring[key]) else form.format(ring[key]) for ring in rings)]
        for label, key, form in _ROWS
    ]


def conditions(demands: Demands) -> str:
    """What the rings were rated under."""
    pad = f"a pad of {demands.pad:g} mmHg" if demands.pad else "no pad"
    return (
        f"Pushed by {demands.push:g} mmHg from any side and twisted by {demands.twist:g} deg, "
        f"with at most {demands.max_pressure:g} mmHg at rest and {pad}."
    )


def save_ring(path: Path, best: Layout, demands: Demands) -> None:
    """Write the page, atomically."""
    parts = {
        "The best layout": [_best_drawing(best, demands), _pad(best)],
        "Around the best layout: bright is good, and blank is a gap or outside the model": _maps(best, demands),
        "The paper's two cases, in the default ring without a pad": [*_case_drawings(), _amplitudes(), _waves()],
    }
    text = page(
        "ring.html",
        ("plots", "validation"),
        {"panels": [{"data": p.data, "layout": p.layout} for panels in parts.values() for p in panels]},
        title="Ring design",
        conditions=conditions(demands),
        rows=comparison(design.describe(best, demands), design.describe(Layout(), demands)),
        limits=design.limits_reached(best, demands),
        parts=parts,
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    write_text(path, text)


def _listed(values: ArrayLike) -> Any:
    """For JSON, which has no NaN."""
    values = np.asarray(values, dtype=np.float64)
    return np.where(np.isfinite(values), values.round(4).astype(object), np.array(None)).tolist()


def _curve(name: str, color: str, x: ArrayLike, y: ArrayLike, **line: Any) -> dict[str, Any]:
    return {"name": name, "x": _listed(x), "y": _listed(y), "mode": "lines", "line": {"color": color, **line}}


def _axes(x: str, y: str, **both: Any) -> dict[str, Any]:
    return {
        "xaxis": {"title": {"text": x}, **both},
        "yaxis": {"title": {"text": y}, **both},
        "legend": {"orientation": "h", "y": 1, "yanchor": "bottom"},
        "showlegend": True,
    }


def _drawing(title: str, caption: str, model: FingerModel, d: float, angle: float) -> Panel:
    """The cross-section, with the finger displaced toward the sensor."""
    around = np.linspace(0, 360, 181)

    def outline(name: str, color: str, points: Any, fill: str = "", **line: Any) -> dict[str, Any]:
        filled = {"fill": "toself", "fillcolor": fill} if fill else {}
        return {**_curve(name, color, points.real, points.imag, **line), **filled, "hoverinfo": "name"}

    def lining(angles: Any) -> Any:
        return np.maximum(model._lining(d, angle, angles), model.ring_radius) * direction(angles)

    skin = d * direction(angle) + model._skin(d, angle, around) * direction(around)
    data = [
        outline("Finger", "#d9a07e", skin, "rgba(240,180,140,0.35)", width=1),
        outline("Lining", _GRAY, lining(around), width=2),
        outline("Unloaded lining", _GRAY, model.ring_radius * direction(around), width=1, dash="dot"),
    ]
    sides = (180 - model.artery_angle, model.artery_angle)
    for i, (side, artery) in enumerate(zip(sides, model._state(d, angle, angle, 0).arteries, strict=True)):
        wall = model._artery(d, angle, side)[0] + artery.radius * direction(around)
        data.append({**outline("Arteries", _RED, wall, _RED, width=1), "showlegend": i == 0})
    for name, color, side in (("LED", _GREEN, -1), ("Detector", _BLUE, 1)):
        data.append(outline(name, color, lining(angle + side * model.half_angle + np.linspace(-4, 4, 5)), width=7))
    layout = {
        "xaxis": {"title": {"text": "mm"}, "range": [-11, 11], "constrain": "domain"},
        "yaxis": {"title": {"text": "mm, palm side up"}, "range": [-11, 11], "scaleanchor": "x", "constrain": "domain"},
        "showlegend": True,
    }
    return Panel(title, caption, data, layout)


def _best_drawing(best: Layout, demands: Demands) -> Panel:
    d = float(demands.push / design.contact_stiffness(best.stiffness))
    caption = f"The push moves the finger {d:.2f} mm, here toward the sensor."
    return _drawing("Cross-section", caption, best.model(demands.pad), d, float(best.angle))


def _pad(best: Layout) -> Panel:
    pads = np.linspace(0, 200, 101)
    model = best.model(pads)
    sensors = (("At the sensor", _ORANGE, best.angle), ("Over the other artery", _BLUE, 180 - FINGER.artery_angle))
    curves = [
        _curve(name, color, pads, 100 * model.amplitude(0, 0, q) / model.flux(0, 0, q)) for name, color, q in sensors
    ]
    caption = "It presses on the artery at 20 deg alone, so the other stays open."
    return Panel("A local pressure pad", caption, curves, _axes("Pad pressure (mmHg)", "Pulse amplitude (% of DC)"))


def _case_drawings() -> list[Panel]:
    caption = f"The finger is displaced {_DRAWN_PUSH:g} mm toward the sensor, and leaves a gap behind."
    return [_drawing(f"{name}: sensor {where}", caption, FINGER, _DRAWN_PUSH, q) for name, where, q, _ in _CASES]


def _amplitudes() -> Panel:
    d = np.linspace(0, MAX_DISPLACEMENT, 301)
    curves = [
        _curve(name, color, FINGER.pressure(d, q, q), 100 * FINGER.amplitude(d, q, q) / FINGER.flux(d, q, q))
        for name, _, q, color in _CASES
    ]
    caption = "A vessel pulses most when pressed about as hard as it is filled."
    return Panel("Pulse against pressure", caption, curves, _axes("At the sensor (mmHg)", "Pulse amplitude (% of DC)"))


def _waves() -> Panel:
    times = np.linspace(0, _RAMP_SECONDS, 50 * _RAMP_SECONDS)
    d, w = np.linspace(0, MAX_DISPLACEMENT, len(times)), FINGER.pulse(times)
    curves = [_curve(name, color, d, 1000 * FINGER.flux(d, q, q, w), width=1.2) for name, _, q, color in _CASES]
    caption = f"The finger moves steadily toward the sensor for {_RAMP_SECONDS} s."
    return Panel("Light at the detector", caption, curves, _axes("Displacement (mm)", "Flux (0.001/mm²)"))


def _maps(best: Layout, demands: Demands) -> list[Panel]:
    placement, lining = design.placement_map(best, demands, _MAP_SIZE), design.lining_map(best, demands, _MAP_SIZE)
    limit = demands.max_pressure / design.contact_stiffness(lining.x)
    limit = np.where((limit >= lining.y[0]) & (limit <= lining.y[-1]), limit, np.nan)
    views: list[tuple[str, Map, list[dict[str, Any]], dict[str, Any], str]] = [
        (
            "angle and spacing",
            placement,
            [_mark(best.angle, best.model().spacing)],
            _axes("Sensor angle (deg; artery at 20, palm at 90)", "LED to detector (mm)", showgrid=False),
            "The circle is the best layout.",
        ),
        (
            "lining and fit",
            lining,
            [_curve("Pressure limit", _RED, lining.x, limit, dash="dash"), _mark(best.stiffness, best.fit)],
            _axes("Lining stiffness (mmHg/mm)", "Fit (mm)", type="log", tickvals=_LOG_TICKS, showgrid=False),
            "Above the dashes it is too tight.",
        ),
    ]
    measures = (
        ("Pulse amplitude", "amplitude", 100, "%", "AC over DC at rest."),
        ("Motion sensitivity", "sensitivity", 100, "%", "The range of DC in motion."),
        ("Signal to artifact", "ratio_db", 1, "dB", "In the worst case."),
    )
    return [
        Panel(
            f"{title} by {by}",
            f"{meaning} {hint}",
            [_heatmap(grid, scale * getattr(grid.rating, name), unit, reverse=name == "sensitivity"), *marks],
            {**layout, "showlegend": False},
        )
        for title, name, scale, unit, meaning in measures
        for by, grid, marks, layout, hint in views
    ]


def _heatmap(grid: Map, values: ArrayLike, unit: str, *, reverse: bool) -> dict[str, Any]:
    return {
        "type": "heatmap",
        "x": _listed(grid.x),
        "y": _listed(grid.y),
        "z": _listed(values),
        "colorscale": "Viridis",
        "reversescale": reverse,
        "colorbar": {"title": {"text": unit}, "thickness": 12, "outlinewidth": 0},
        "hoverongaps": False,
        "hovertemplate": f"%{{x:.3~r}}, %{{y:.3~r}}: %{{z:.3~r}} {unit}<extra></extra>",
    }


def _mark(x: ArrayLike, y: ArrayLike) -> dict[str, Any]:
    marker = {"size": 10, "color": "#fff", "line": {"color": "#000", "width": 2}}
    return {"name": "Best", "x": [_listed(x)], "y": [_listed(y)], "mode": "markers", "marker": marker}
