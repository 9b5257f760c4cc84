"""Time in each risk zone."""

from typing import Any

from wbs.report._section import Line, Panel, Section, duration_text

_NAMES = {
    "pulse": "Pulse",
    "spo2": "SpO\N{SUBSCRIPT TWO}",
    "systolic": "Systolic",
    "diastolic": "Diastolic",
    "qrs": "QRS",
}
_ZONES = {
    "l3": ("Low: high risk", "#5f3dc4"),
    "l2": ("Low: risk", "#339af0"),
    "l1": ("Low: deviant", "#a5d8ff"),
    "normal": ("Normal", "#69c98a"),
    "h1": ("High: deviant", "#ffe066"),
    "h2": ("High: risk", "#ff922b"),
    "h3": ("High: high risk", "#e03131"),
}
_AT_RISK = ("l3", "l2", "h2", "h3")


class Zones(Section):
    """The alerts, the time at risk, and a bar of zones for each parameter."""

    order = 70

    def _seconds(self) -> dict[str, dict[str, float]]:
        seconds = self.summary.get("zones", {}).get("seconds", {})
        return {label: seconds[name] for name, label in _NAMES.items() if sum(seconds.get(name, {}).values())}

    def lines(self) -> list[Line]:
        if not (seconds := self._seconds()):
            return []
        at_risk = {label: sum(zones[zone] for zone in _AT_RISK) for label, zones in seconds.items()}
        times = ", ".join(f"{label} {duration_text(round(time))}" for label, time in at_risk.items() if time)
        detail = f"in a risk zone: {times}" if times else "nothing in a risk zone"
        return [Line("Zone alerts", f"{self.summary['zones']['alerts']:,}", detail=detail)]

    def panels(self) -> list[Panel]:
        if not (seconds := self._seconds()):
            return []
        data = [_bars(zone, seconds) for zone in _ZONES if any(zones[zone] for zones in seconds.values())]
        layout = {
            "barmode": "stack",
            "showlegend": True,
            "legend": {"orientation": "h", "traceorder": "normal", "y": 1, "yanchor": "bottom", "itemclick": False},
            "xaxis": {"title": {"text": "Share of the measured time (%)"}, "range": [0, 100]},
            "yaxis": {"autorange": "reversed", "automargin": True},
        }
        whose = "the wearer's own" if self.summary["zones"]["limits"] == "wearer" else "the default"
        caption = (
            f"Medians over 30 s against {whose} limits: the aerobic set while walking or running, else the resting set."
        )
        return [Panel("Time in each zone", caption, data, layout)]


def _bars(zone: str, seconds: dict[str, dict[str, float]]) -> dict[str, Any]:
    name, color = _ZONES[zone]
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "width": min(0.7, 0.2 * len(seconds)),
        "y": list(seconds),
        "x": [round(100 * zones[zone] / sum(zones.values()), 2) for zones in seconds.values()],
        "customdata": [duration_text(round(zones[zone])) for zones in seconds.values()],
        "marker": {"color": color},
        "hovertemplate": f"{name}, %{{customdata}}<extra></extra>",
    }
