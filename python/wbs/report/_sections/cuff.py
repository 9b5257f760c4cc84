"""Blood pressure from a cuff."""

from typing import Any

import numpy as np

from wbs._arrays import Table
from wbs._core.generated.common import TRUSTED
from wbs.bp import CuffFailure
from wbs.report._section import Line, Panel, Section, Series, Trend, duration_text, number

_MOST_PANELS = 4
_COLORS = {"systolic": "#d6335c", "mean": "#868e96", "diastolic": "#1c7ed6"}
_EXPLAINED = {
    CuffFailure.NO_DEFLATION: "the cuff was not deflated gradually",
    CuffFailure.UNDERINFLATED: "the cuff was not inflated far enough",
    CuffFailure.TOO_FAST: "the cuff was deflated too fast",
    CuffFailure.MOTION: "the arm moved too much",
    CuffFailure.NO_OSCILLATION: "the cuff picked up no pulse",
    CuffFailure.INCOMPLETE: "part of the deflation is missing",
}


class Cuff(Section):
    """The mean reading, the trend of several, and the envelopes of the latest."""

    order = 25

    def lines(self) -> list[Line]:
        if not (found := self.summary.get("cuff")):
            return []
        if not found["count"]:
            table = self.tables["cuff"]
            return [Line("Cuff pressure", None, detail=_doubt(table[-1]) if len(table) else "no inflation found")]
        detail = f"mean arterial {number(found['mean'])}, pulse {number(found['pulse'])}"
        if found["irregular"]:
            detail += ", irregular"
        if found["measurements"] > 1:
            detail += f"; from {found['count']:,} of {found['measurements']:,} measurements"
        return [Line("Cuff pressure", f"{number(found['systolic'])}/{number(found['diastolic'])}", "mmHg", detail)]

    def trends(self) -> list[Trend]:
        if self.summary.get("cuff", {}).get("count", 0) < 3:
            return []
        table = self.tables["cuff"][self.tables["cuff"]["quality"] >= TRUSTED]
        times = (table["start"] + table["end"]) / 2
        series = [Series(name.title(), _COLORS[name], times, table[name]) for name in ("systolic", "diastolic")]
        return [Trend("Cuff pressure", "mmHg", series, least_span=40)]

    def panels(self) -> list[Panel]:
        if (beats := self.tables.get("cuff_envelope")) is None:
            return []
        table = list(self.tables["cuff"])
        return [
            _panel(
                f"Cuff envelope {row + 1} of {len(table)}" if len(table) > 1 else "Cuff envelope",
                table[row],
                beats[beats["measurement"] == row],
            )
            for row in np.unique(beats["measurement"])[-_MOST_PANELS:]
        ]


def _doubt(reading: np.void) -> str:
    return _EXPLAINED[CuffFailure(reading["reason"])] if reading["reason"] else "too disturbed or incomplete to trust"


def _panel(title: str, reading: np.void, beats: Table) -> Panel:
    used = np.sort(beats[beats["used"]], order="pressure")
    # A movement can be many times a beat, and would flatten the envelope: such beats sit at the top edge.
    ceiling = 1.3 * float((used if len(used) else beats)["amplitude"].max())

    def trace(name: str, rows: Table, column: str, **style: Any) -> dict[str, Any]:
        x, y = rows["pressure"].round(1).tolist(), np.minimum(rows[column], ceiling).round(2).tolist()
        return {"name": name, "x": x, "y": y, "hovertemplate": "%{y} mmHg at %{x} mmHg<extra></extra>", **style}

    data = [
        trace("Beats", used, "amplitude", mode="markers", marker={"color": "#7048e8", "size": 6, "opacity": 0.5}),
        trace("Envelope", used, "fitted", mode="lines", line={"color": "#7048e8"}),
        trace(
            "Rejected", beats[~beats["used"]], "amplitude", mode="markers", marker={"color": "#e8590c", "symbol": "x"}
        ),
    ]
    marks = [] if reading["reason"] else [(float(reading[name]), color) for name, color in _COLORS.items()]
    layout = {
        "xaxis": {"title": {"text": "Cuff pressure (mmHg)"}, "autorange": "reversed"},
        "yaxis": {"title": {"text": "Oscillation (mmHg)"}, "range": [0, 1.05 * ceiling]},
        "shapes": [
            {
                "type": "line",
                "x0": x,
                "x1": x,
                "yref": "paper",
                "y0": 0,
                "y1": 0.93,
                "line": {"color": c, "dash": "dot"},
            }
            for x, c in marks
        ],
        "annotations": [
            {"x": x, "yref": "paper", "y": 1, "text": f"{x:.0f}", "showarrow": False, "font": {"color": c}}
            for x, c in marks
        ],
    }
    caption = (
        f"Each beat's size, from {duration_text(round(reading['start']))} into the recording; crosses are rejected. "
    )
    if reading["reason"]:
        caption += f"No reading: {_doubt(reading)}."
    else:
        caption += "The lines mark systolic, mean and diastolic"
        caption += "." if reading["quality"] >= TRUSTED else f", but the measurement is {_doubt(reading)}."
    return Panel(title, caption, data, layout)
