"""Readings that a device has already worked out."""

from typing import Any

from wbs.report._section import Line, Section, Series, Trend, number

# kind: name, color, the trend that it joins, unit, factor to that unit, least span
_SHOWN = {
    "sbp": ("Systolic", "#d6335c", "Blood pressure", "mmHg", 1, 40),
    "dbp": ("Diastolic", "#1c7ed6", "Blood pressure", "mmHg", 1, 40),
    "heart_rate": ("Pulse", "#7048e8", "Pulse", "bpm", 1, 20),
    "spo2": ("SpO\N{SUBSCRIPT TWO}", "#1c7ed6", "SpO\N{SUBSCRIPT TWO}", "%", 1, 6),
    "interval": ("Interval", "#0ca678", "Beat interval", "ms", 1000, 200),
}


class Readings(Section):
    """The mean and range of each kind of reading, and its trend."""

    order = 30

    def _shown(self) -> dict[str, Any]:
        elsewhere = ("sbp", "dbp") if "ambulatory" in self.summary else ()
        return {kind: found for kind, found in self.summary.get("readings", {}).items() if kind not in elsewhere}

    def lines(self) -> list[Line]:
        lines = []
        for kind, found in self._shown().items():
            name, _, _, unit, scale, _ = _SHOWN[kind]
            mean, low, high = (number(found[key], scale=scale) for key in ("mean", "min", "max"))
            detail = f"{low} to {high} in {found['count']:,} readings" if found["count"] > 1 else ""
            lines.append(Line(name, mean, unit, detail))
        return lines

    def trends(self) -> list[Trend]:
        trends: dict[str, Trend] = {}
        for kind in self._shown():
            name, color, title, unit, scale, span = _SHOWN[kind]
            table = self.tables[f"readings_{kind}"]
            trend = trends.setdefault(title, Trend(title, unit, [], span))
            trend.series.append(Series(name, color, table["time"], scale * table["value"]))
        return list(trends.values())
