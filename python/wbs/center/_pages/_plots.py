"""The geometry of the plots, which `_templates/plots.html` draws as SVG."""

from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]

WIDTH, HEIGHT = 480, 130  # of a trend, inside its axes
_LONGEST_JOIN = 0.05  # of the width; a line is broken at a longer gap
_MM_PER_S, _MM_PER_MV = 25, 10


@dataclass(frozen=True)
class Trend:
    """All positions are from the top left."""

    bands: list[tuple[str, float, float]]  # zone, top, height
    levels: list[tuple[float, str]]
    times: list[tuple[float, str]]
    line: str
    dots: str
    rings: str  # the marked readings


def trend(
    times: Values,
    values: Values,
    marked: NDArray[np.bool_],
    zones: dict[str, tuple[float, float]],
    span: tuple[int, int],
    zone: tzinfo,
) -> Trend:
    """Finite readings in order of time, over their zones. The axis takes in the normal zone and every reading."""
    low, high = zones.get("normal", (0, 0.1))
    low, high = values.min(initial=low), values.max(initial=high)
    margin = 0.15 * (high - low)
    low, high = (low - margin, high + margin) if zones else (0, high + margin)

    def down(value: float) -> float:
        return round(float(np.clip(HEIGHT * (high - value) / (high - low), 0, HEIGHT)), 1)

    # A value beyond the table is high risk too.
    zones = {name: (-np.inf if name == "l3" else a, np.inf if name == "h3" else b) for name, (a, b) in zones.items()}
    bands = [(name, down(top), round(down(bottom) - down(top), 1)) for name, (bottom, top) in zones.items()]
    across = WIDTH * (times - span[0]) / (span[1] - span[0])
    kept = _extremes(across, values)
    ups = HEIGHT * (high - values[kept]) / (high - low)
    points = [f"{x:.1f} {y:.1f}" for x, y in zip(across[kept].tolist(), ups.tolist(), strict=True)]
    joined = np.diff(across[kept], prepend=-np.inf) < _LONGEST_JOIN * WIDTH
    return Trend(
        bands=[band for band in bands if band[2]],
        levels=[(down(level), f"{level:g}") for level in _round_levels(low, high)],
        times=_time_ticks(span, zone),
        line="".join("ML"[join] + point for join, point in zip(joined.tolist(), points, strict=True)),
        dots="".join(f"M{point}h0" for point in points),
        rings="".join(f"M{point}h0" for point, mark in zip(points, marked[kept], strict=True) if mark),
    )


def ecg_rows(millivolts: Values, fs: float, seconds: int) -> list[str]:
    """A path for each `seconds`, in mm of ECG paper about the median. It is broken where samples are missing."""
    known = np.isfinite(millivolts)
    ups = -_MM_PER_MV * (millivolts - (np.median(millivolts[known]) if known.any() else 0))
    rows, length = [], round(seconds * fs)
    for start in range(0, len(ups), length):
        row, present = ups[start : start + length], known[start : start + length]
        steps = zip(np.flatnonzero(present).tolist(), row[present].tolist(), strict=True)
        joined = np.append(False, present).tolist()
        rows.append("".join(f"{'ML'[joined[i]]}{_MM_PER_S * i / fs:.1f} {y:.1f}" for i, y in steps))
    return rows


def _extremes(across: Values, values: Values) -> NDArray[np.intp]:
    """The lowest and highest reading of each two units of width, so that thinning hides no outlier."""
    columns = across // 2
    order = np.lexsort((values, columns))
    edges = np.diff(columns[order], prepend=-np.inf, append=np.inf) > 0
    return np.sort(order[edges[:-1] | edges[1:]])


def _round_levels(low: float, high: float) -> list[float]:
    power = 10 ** np.floor(np.log10((high - low) / 5))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= (high - low) / 5)
    return [float(step * count) for count in range(int(np.ceil(low / step)), int(high // step) + 1)]


def _time_ticks(span: tuple[int, int], zone: tzinfo) -> list[tuple[float, str]]:
    start, end = span
    minutes = next(step for step in (10, 60, 240, 1440) if (end - start) / (60_000 * step) <= 8)
    moment = datetime.fromtimestamp(start / 1000, zone).replace(hour=0, minute=0, second=0, microsecond=0)
    ticks = []
    while (time := moment.timestamp() * 1000) <= end:
        if time >= start:
            label = f"{moment:%H:%M}" if moment.hour or moment.minute else f"{moment:%b} {moment.day}"
            ticks.append((round(WIDTH * (time - start) / (end - start), 1), label))
        moment += timedelta(minutes=minutes)
    return ticks
