"""The report: one page that carries its scripts and data, and so works offline."""

import base64
import json
from collections.abc import Sequence
from datetime import datetime
from importlib import metadata, resources
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wbs.analysis import Analysis
from wbs.analysis._internal import Strip, Trace
from wbs.report._holter import holter
from wbs.report._section import Series, Trend, duration_text, sections
from wbs.report._timeline import timeline

_MAX_TREND_POINTS = 4000
_QUALITY_PARTS = 300
_SHORTEST_QUALITY_PART = 2.0  # s
_CLOCK_FROM = 3600  # s; a shorter recording is easier to read in elapsed time


def render(analysis: Analysis, title: str, plotly_url: str | None = None) -> str:
    """The page's HTML. Given `plotly_url`, it loads Plotly from there and does not carry it."""
    summary, views = analysis.summary, analysis._views
    topics = sections(analysis)
    trends = [trend for topic in topics for trend in topic.trends() if _has_values(trend)]
    panels = [panel for topic in topics for panel in topic.panels()]
    panels.sort(key=lambda panel: not panel.leading)  # as on the page
    start = datetime.fromisoformat(summary["start"]) if summary["start"] else None
    clock = None
    if start and summary["duration"] >= _CLOCK_FROM:
        clock = 3600 * start.hour + 60 * start.minute + start.second
    events = timeline(analysis.tables["events"])
    data = {
        "duration": summary["duration"],
        "clock": clock,
        "trends": [{"leastSpan": t.least_span, "series": [*map(_series, t.series)]} for t in trends],
        "traces": [_trace(trace) for trace in views.traces],
        "strips": [_strip(strip, views.traces) for strip in views.strips],
        "moments": [{"time": float(m.time), "label": m.label} for m in views.moments],
        "timeline": events,
        "panels": [{"data": panel.data, "layout": panel.layout} for panel in panels],
    }
    return page(
        "report.html",
        ("plots", "waveforms", "timeline", "page"),
        data,
        plotly_url=plotly_url,
        title=title,
        start=start and start.strftime("%Y-%m-%d %H:%M %Z").strip(),
        duration=duration_text(summary["duration"]),
        summary=summary,
        lines=[line for topic in topics for line in topic.lines()],
        trends=trends,
        panels=panels,
        timeline=events,
        views=views,
        holter=holter(analysis, lambda time: _time_text(time, summary["duration"], clock)),
        uses_clock=clock is not None,
    )


def page(
    template: str, scripts: Sequence[str], data: dict[str, Any], *, plotly_url: str | None = None, **context: Any
) -> str:
    """Fill a template that extends base.html, with the style, Plotly, the named scripts and their data inside."""
    import jinja2
    from plotly.offline import get_plotlyjs

    def asset(name: str) -> str:
        return (resources.files(__package__) / "_assets" / name).read_text("utf-8")

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(asset), autoescape=True, undefined=jinja2.StrictUndefined
    )
    return environment.get_template(template).render(
        **context,
        version=_version(),
        # No "<" is left, so that text from a file cannot end the script element.
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c"),
        style=asset("report.css"),
        plotly_url=plotly_url,
        scripts=[*([] if plotly_url else [get_plotlyjs()]), *(asset(f"{name}.js") for name in scripts)],
    )


def _time_text(time: float, duration: float, clock: int | None) -> str:
    """As `timeText` in plots.js writes it, so that the tables agree with the axes."""
    minutes, seconds = divmod(round(10 * (time + (clock or 0))) // 10, 60)
    if duration < _CLOCK_FROM:
        return f"{minutes}:{seconds:02}"
    hours, minutes = divmod(minutes, 60)
    if clock is None:
        return f"{hours}:{minutes:02}:{seconds:02}"
    day = f"day {hours // 24 + 1} " if duration > 1.5 * 86400 else ""
    return f"{day}{hours % 24:02}:{minutes:02}:{seconds:02}"


def _version() -> str:
    try:
        return metadata.version("wbs-biosensors")
    except metadata.PackageNotFoundError:
        return ""


def _has_values(trend: Trend) -> bool:
    return any(np.isfinite(series.values).any() for series in trend.series)


def _packed(values: ArrayLike) -> str:
    """Little-endian float32 in base64, which keeps NaN and is half the size of decimal text."""
    with np.errstate(over="ignore"):
        return base64.b64encode(np.asarray(values, dtype="<f4").tobytes()).decode()


def _series(series: Series) -> dict[str, str]:
    times, values = series.times, series.values
    if len(times) > _MAX_TREND_POINTS:
        # Keep each group's extremes, so that a brief dip survives.
        size = -(-2 * len(times) // _MAX_TREND_POINTS)
        groups = np.append(values, np.full(-len(values) % size, np.nan)).reshape(-1, size)
        lowest = np.nan_to_num(groups, nan=np.inf).argmin(axis=1)
        highest = np.nan_to_num(groups, nan=-np.inf).argmax(axis=1)
        kept = np.unique(size * np.arange(len(groups)) + [lowest, highest])
        times, values = times[kept], values[kept]
    return {"name": series.name, "color": series.color, "x": _packed(times), "y": _packed(values)}


def _trace(trace: Trace) -> dict[str, Any]:
    channel = trace.channel
    return {
        "label": trace.label,
        "fs": channel.fs,
        "duration": channel.length / channel.fs,
        "low": _packed(trace.envelope[:, 0]),
        "high": _packed(trace.envelope[:, 1]),
        "quality": _quality(trace),
    }


def _quality(trace: Trace) -> list[int]:
    """For equal parts of a channel: 0 without a signal, 1 if doubtful, 2 if mostly trusted."""
    if not len(trace.envelope):
        return []
    duration = trace.channel.length / trace.channel.fs
    parts = int(np.clip(duration / _SHORTEST_QUALITY_PART, 1, _QUALITY_PARTS))
    edges = np.linspace(0, duration, parts + 1)
    # Trusted time accrues between each event and the one before.
    ends, covered = trace.events[trace.covered > 0], trace.covered[trace.covered > 0]
    total = np.cumsum(covered)
    knots = np.maximum.accumulate(np.append(0, np.column_stack([ends - covered, ends])))
    accrued = np.interp(edges, knots, np.append(0, np.column_stack([total - covered, total])))
    trusted = np.diff(accrued) >= np.diff(edges) / 2
    firsts = np.arange(parts) * len(trace.envelope) // parts
    low, high = trace.envelope.T
    varies = np.fmax.reduceat(high, firsts) > np.fmin.reduceat(low, firsts)
    return [int(state) for state in np.where(trusted, 2, varies)]


def _strip(strip: Strip, traces: Sequence[Trace]) -> dict[str, Any]:
    parts = []
    for trace, samples in zip(traces, strip.samples, strict=True):
        first = trace.channel.index(strip.start) / trace.channel.fs
        inside = (trace.events >= strip.start) & (trace.events < strip.end)
        parts.append(
            {
                "first": first,
                "samples": _packed(samples),
                # From the strip's start, since float32 is too coarse for the time of day.
                "trusted": _packed(trace.events[inside & trace.trusted] - first),
                "doubtful": _packed(trace.events[inside & ~trace.trusted] - first),
            }
        )
    times = {"start": float(strip.start), "end": float(strip.end), "focus": float(strip.focus)}
    return {**times, "label": strip.label, "traces": parts}
