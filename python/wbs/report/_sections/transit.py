"""Pulse arrival and transit times."""

from typing import Any

import numpy as np

from wbs._arrays import Table
from wbs.report._section import Line, Panel, Section, Trend, duration_text, number, windowed

_MS = 1000
_PPG, _SCG, _BETWEEN, _MARK = "#1c7ed6", "#e8590c", "#0ca678", "#868e96"


class Transit(Section):
    """The median times, their trends, and the clearest averaged beat with its marks."""

    order = 29

    def lines(self) -> list[Line]:
        if not (found := self.summary.get("transit")):
            return []
        if found["pat"] is None:
            return [Line("Pulse arrival", None, detail="too few clear beats with a pulse")]
        lines = [Line("Pulse arrival", number(found["pat"], scale=_MS), "ms", "PAT, from R peak to pulse foot")]
        if found.get("ptt") is not None:
            detail = f"PTT; pre-ejection {number(found['pep'], scale=_MS)}"
            lines.append(Line("Pulse transit", number(found["ptt"], scale=_MS), "ms", detail))
        elif "ptt" in found:
            lines.append(Line("Pulse transit", None, detail="no clear aortic opening before the pulse"))
        return lines

    def trends(self) -> list[Trend]:
        found = self.summary.get("transit", {})
        if found.get("pat") is None:
            return []
        colors = {"pat": _PPG, "ptt": _BETWEEN, "pep": _SCG}
        table = self.tables["transit"]
        series = [windowed(n.upper(), color, table, n, _MS) for n, color in colors.items() if found.get(n) is not None]
        trends = [Trend("Pulse timing" if len(series) > 1 else "Pulse arrival", "ms", series, least_span=30)]
        if found.get("sa"):
            amplitude = windowed("SA", _SCG, table, "sa", 100 / found["sa"])
            trends.append(Trend("SCG amplitude", "% of median", [amplitude], least_span=40))
        return trends

    def panels(self) -> list[Panel]:
        if (beat := self.tables.get("transit_beat")) is None:
            return []
        windows = self.tables["transit"]
        window = windows[windows["end"] == beat["end"][0]][0]
        data = _marked_wave(beat, "ppg", _PPG, 0, f"Foot {_MS * window['pat']:.0f} ms", window["pat"])
        if np.isfinite(window["pep"]):
            data += _marked_wave(beat, "scg", _SCG, 1.1, f"Aortic opening {_MS * window['pep']:.0f} ms", window["pep"])
        r_peak = {"type": "line", "x0": 0, "x1": 0, "y0": 0, "y1": 1, "yref": "paper"}
        layout = {
            "xaxis": {"title": {"text": "Time after the R peak (ms)"}},
            "yaxis": {"tickvals": [0.5, 1.6], "ticktext": ["PPG", "SCG"], "showgrid": False},
            "shapes": [{**r_peak, "line": {"color": _MARK, "width": 1, "dash": "dot"}}],
        }
        caption = f"The clearest 10 s, which end {duration_text(window['end'])} into the recording."
        return [Panel("Averaged beat", caption, data, layout)]


def _marked_wave(beat: Table, signal: str, color: str, base: float, label: str, mark: float) -> list[dict[str, Any]]:
    """A wave scaled to run from `base` to `base` + 1, and a labeled point on it."""
    rows = beat[beat["signal"] == signal]
    delays, heights = _MS * rows["delay"], base + (rows["value"] - rows["value"].min()) / np.ptp(rows["value"])
    line = {"x": delays.round(1).tolist(), "y": heights.round(3).tolist(), "mode": "lines", "hoverinfo": "x"}
    point = {"x": [_MS * float(mark)], "y": [float(np.interp(_MS * mark, delays, heights))], "mode": "markers+text"}
    text = {"text": [f"  {label}"], "textposition": "middle right", "hoverinfo": "skip", "cliponaxis": False}
    return [
        {**line, "line": {"color": color, "shape": "spline"}},
        {**point, **text, "marker": {"color": color, "size": 9}},
    ]
