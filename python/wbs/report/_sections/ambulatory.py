"""A day of blood pressure."""

from datetime import datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wbs._arrays import Table
from wbs._core.generated.care import WHO_CLASSES
from wbs.bp._internal import HIGH_FROM, reading_limits
from wbs.report._section import Line, Panel, Section, number

_COLORS = {"systolic": "#d6335c", "diastolic": "#1c7ed6"}
_MARKS = {"moving": ("diamond-open", "#f08c00"), "lying": ("square-open", "#0ca678")}
_GRAY = "#868e96"
_MAX_POINTS = 2000
_MOST_OF_A_DAY = 16 * 3600  # s


class Ambulatory(Section):
    """The means of the day, the waking hours and sleep, what follows from them, and the profile."""

    order = 25

    def lines(self) -> list[Line]:
        if not (found := self.summary.get("ambulatory")):
            return []
        systolic, diastolic = found["systolic"], found["diastolic"]
        table = self.tables["ambulatory"]
        spans_a_day = len(table) > 0 and np.ptp(table["time"]) >= _MOST_OF_A_DAY
        lines = [_period_line("24-hour mean" if spans_a_day else "Mean pressure", "all", systolic, diastolic)]
        if systolic["awake"]["count"] or systolic["asleep"]["count"]:
            lines += [_period_line(p.capitalize(), p, systolic[p], diastolic[p]) for p in ("awake", "asleep")]
            dip, surge = number(systolic["dip"], 1, 100), _both(systolic, diastolic, "morning_surge")
            classes = f"{systolic['dipping']}; diastolic {number(diastolic['dip'], 1, 100)} %, {diastolic['dipping']}"
            lines.append(Line("Night fall", dip, "%", classes if dip else ""))
            lines.append(Line("Morning surge", surge, "mmHg", "above the night's trough" if surge else ""))
        counts = ["valid" if found["valid"] else "not valid"]
        counts += [f"{count} {flag}" for flag in _MARKS if (count := table[flag].sum())]
        counts += [f"{count} left out"] if (count := np.sum(~table["used"] & (table["who_class"] != ""))) else []
        lines.append(Line("Readings used", str(systolic["count"]), f"of {found['expected']}", ", ".join(counts)))
        return lines

    def panels(self) -> list[Panel]:
        if "ambulatory" not in self.summary:
            return []
        table = self.tables["ambulatory"]
        table = table[table["who_class"] != ""]
        if not len(table):
            return []
        classes = ", ".join(f"{np.sum(table['used'] & (table['who_class'] == c))} {c}" for c in WHO_CLASSES if c)
        caption = f"Dotted lines show where high pressure begins. Readings used, by WHO class: {classes}."
        if (step := -(-len(table) // _MAX_POINTS)) > 1:
            table, caption = table[::step], f"{caption} One reading in {step} is drawn."
        times, asleep = table["time"], table["awake"] == 0
        # Each reading stands for the time halfway to its neighbors.
        edges = self._axis(np.repeat(np.concatenate([times[:1], (times[1:] + times[:-1]) / 2, times[-1:]]), 2)[1:-1])
        low, high = table["diastolic"].min(initial=70) - 10, table["systolic"].max(initial=135) + 10
        steps = {"x": edges, "mode": "lines", "hoverinfo": "skip"}
        data: list[dict[str, Any]] = []
        if asleep.any():
            shade = {"fill": "tozeroy", "fillcolor": "rgba(112,128,170,0.18)", "line": {"width": 0}}
            data.append({**steps, **shade, "name": "Asleep", "y": np.repeat(high * asleep, 2).tolist()})
        for column, color in _COLORS.items():
            limits = np.repeat(reading_limits(table, column), 2).tolist()
            data.append(
                {**steps, "y": limits, "line": {"color": color, "width": 1, "dash": "dot"}, "showlegend": False}
            )
            data.append(self._points(column.capitalize(), table[table["used"]], [column], "lines+markers", color=color))
        for flag, (symbol, color) in _MARKS.items():
            data.append(self._points(flag.capitalize(), table[table[flag]], symbol=symbol, color=color, size=11))
        data.append(self._points("Left out", table[~table["used"]], symbol="x", color=_GRAY))
        clock = {"type": "date", "hoverformat": "%H:%M"}
        across = clock if self.summary["start"] else {"title": {"text": "Hours"}, "hoverformat": ".1f"}
        margin = 0.01 * np.ptp(times) or 3600
        layout = {
            "xaxis": {**across, "range": self._axis(times[[0, -1]] + [-margin, margin])},
            "yaxis": {"title": {"text": "mmHg"}, "range": [float(low), float(high)]},
            "showlegend": True,
            "legend": {"orientation": "h", "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        }
        return [Panel("Pressure profile", caption, [trace for trace in data if trace["x"]], layout, leading=True)]

    def _axis(self, times: NDArray[np.float64]) -> list[Any]:
        if not self.summary["start"]:
            return list((times / 3600).tolist())
        start = datetime.fromisoformat(self.summary["start"]).replace(tzinfo=None)
        return [(start + timedelta(seconds=time)).isoformat(timespec="seconds") for time in times]

    def _points(
        self, name: str, rows: Table, columns: list[str] | None = None, mode: str = "markers", **marker: Any
    ) -> dict[str, Any]:
        columns = columns or list(_COLORS)
        return {
            "name": name,
            "x": self._axis(rows["time"]) * len(columns),
            "y": [value for column in columns for value in rows[column].tolist()],
            "text": [f"{r['systolic']:.0f}/{r['diastolic']:.0f}, {r['who_class']}" for r in rows] * len(columns),
            "mode": mode,
            "marker": {"size": 6, **marker},
            "line": {"color": marker["color"], "width": 2},
            "hovertemplate": "<b>%{text}</b> at %{x}<extra></extra>",
        }


def _both(systolic: dict[str, Any], diastolic: dict[str, Any], key: str, scale: float = 1) -> str | None:
    texts = [number(pressure[key], scale=scale) for pressure in (systolic, diastolic)]
    return None if None in texts else f"{texts[0]}/{texts[1]}"


def _period_line(label: str, period: str, systolic: dict[str, Any], diastolic: dict[str, Any]) -> Line:
    if not systolic["count"]:
        return Line(label, None)
    limit = "/".join(str(limits[period]) for limits in HIGH_FROM.values())
    parts = [f"high (from {limit})" if systolic["high"] or diastolic["high"] else f"below {limit}"]
    parts += [f"{key.upper()} {text}" for key in ("sd", "arv") if (text := _both(systolic, diastolic, key))]
    parts.append(f"load {_both(systolic, diastolic, 'load', scale=100)} %")
    return Line(label, _both(systolic, diastolic, "mean"), "mmHg", ", ".join(parts))
