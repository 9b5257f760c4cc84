"""ECG intervals."""

import numpy as np

from wbs.report._section import Line, Panel, Section, Trend, duration_text, number, windowed

_MS = 1000
_LEAD, _QT, _QTC = "#e03131", "#0ca678", "#1c7ed6"
_MARKS = {"qrs_onset": ("QRS onset", "right"), "qrs_offset": ("QRS end", "left"), "t_end": ("T end", "left")}


class Waves(Section):
    """QRS width, QT and QTc, the trend of QT, and a typical beat with its marks."""

    order = 42

    def lines(self) -> list[Line]:
        if not (found := self.summary.get("intervals")):
            return []
        if found["qrs"] is None and found["qt"] is None:
            return [Line("QRS and QT", None, detail="too few clear beats that agree")]
        rr, qrs, qt, qtc = (number(found[name], scale=_MS) for name in ("rr", "qrs", "qt", "qtc"))
        return [
            Line("QRS width", qrs, "ms", f"one lead; RR {rr}")
            if qrs
            else Line("QRS width", None, "", "beats disagree"),
            Line("QTc", qtc, "ms", f"Fridericia; QT {qt}") if qtc else Line("QTc", None, "", "no clear T wave end"),
        ]

    def trends(self) -> list[Trend]:
        if self.summary.get("intervals", {}).get("qt") is None or len(table := self.tables["intervals"]) < 3:
            return []
        series = [windowed("QTc", _QTC, table, "qtc", _MS), windowed("QT", _QT, table, "qt", _MS)]
        return [Trend("QT interval", "ms", series, least_span=80)]

    def panels(self) -> list[Panel]:
        if (samples := self.tables.get("typical_beat")) is None:
            return []
        waves, peak = self.tables["waves"], samples["beat"][0]
        beat = waves[np.searchsorted(waves["time"], peak)]
        samples = samples[np.isfinite(samples["value"])]
        line = {"x": (_MS * (samples["time"] - peak)).round(1).tolist(), "y": samples["value"].tolist()}
        shown = [name for name in _MARKS if name != "t_end" or self.summary["intervals"]["qt"] is not None]
        marks = {name: round(_MS * float(beat[name] - peak), 1) for name in shown}
        unit = self.summary["channels"][beat["channel"]]["unit"]
        dotted = {"type": "line", "y0": 0, "y1": 1, "yref": "paper", "line": {"color": _QTC, "width": 1, "dash": "dot"}}
        label = {"y": 1, "yref": "paper", "yanchor": "top", "showarrow": False}
        layout = {
            "xaxis": {"title": {"text": "Time after the main peak (ms)"}},
            "yaxis": {"title": {"text": "ECG (mV)" if unit == "mV" else "ECG"}},
            "shapes": [{**dotted, "x0": x, "x1": x} for x in marks.values()],
            "annotations": [
                {**label, "x": x, "text": _MARKS[name][0], "xanchor": _MARKS[name][1]} for name, x in marks.items()
            ],
        }
        caption = f"The beat nearest to the median intervals, {duration_text(peak)} into the recording."
        return [Panel("Typical beat", caption, [{**line, "mode": "lines", "line": {"color": _LEAD}}], layout)]
