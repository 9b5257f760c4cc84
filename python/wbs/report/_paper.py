"""The geometry of ECG paper, which `_assets/holter.html` draws as SVG. Lengths are in mm."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wbs._signals.source import Channel, Floats
from wbs.io._internal import standard

MM_PER_S, _MM_PER_MV = 25, 10
STEPS_PER_MM = 50  # a path counts in these, since whole numbers are short
_SQUARE = 5
_LOWEST_ROW, _HIGHEST_ROW, _HIGHEST_SHEET = 15, 50, 220  # a sheet fits on a page of Letter with its caption
_UNCALIBRATED_HEIGHT = 15
_MOST_HZ = 500  # of the points drawn
_FARTHEST = 1000  # beyond any sheet


@dataclass(frozen=True)
class Row:
    """One lead, whose `path` begins at time 0 and is about its `baseline`."""

    name: str
    top: float
    baseline: float
    path: str
    is_calibrated: bool


@dataclass(frozen=True)
class Sheet:
    """Leads one below the other. A tall wave may reach into the next row, as on paper."""

    rows: list[Row]
    height: int


class Paper:
    """Draws leads at 10 mm/mV. One whose unit is no voltage gets a gain that suits its `excerpts`."""

    def __init__(self, leads: Sequence[Channel], excerpts: Sequence[Sequence[Floats]]) -> None:
        self.uncalibrated: list[Channel] = []
        self._gains: dict[Channel, float] = {}
        for i, lead in enumerate(leads):
            unit, factor = standard(lead.kind, lead.unit)
            self._gains[lead] = _MM_PER_MV * factor
            if unit != "mV":
                spans = [span for excerpt in excerpts if (span := np.ptp(np.nan_to_num(_centered(excerpt[i]))))]
                self._gains[lead] = _UNCALIBRATED_HEIGHT / float(np.median(spans)) if spans else 1.0
                self.uncalibrated.append(lead)

    def sheets(self, leads: Sequence[Channel], excerpts: Sequence[Sequence[Floats]], fs: float = 0) -> list[Sheet]:
        """One for each excerpt, all with their rows in the same places. `fs` is their rate, if not each lead's own."""
        if not excerpts:
            return []
        drawn = [[self._ups(*pair) for pair in zip(leads, excerpt, strict=True)] for excerpt in excerpts]
        spans = [[(np.nanmax(up, initial=0), -np.nanmin(up, initial=0)) for up in ups] for ups in drawn]
        reaches = np.max(spans, axis=0) + 2
        heights = np.clip(_SQUARE * np.ceil(reaches.sum(axis=1) / _SQUARE), _LOWEST_ROW, _HIGHEST_ROW)
        while heights.sum() > _HIGHEST_SHEET:
            heights[heights.argmax()] -= _SQUARE
        tops = np.cumsum(heights) - heights
        baselines = tops + np.round(heights * reaches[:, 0] / reaches.sum(axis=1))
        places = list(zip(leads, tops.tolist(), baselines.tolist(), strict=True))
        return [
            Sheet(
                [
                    Row(lead.name, top, baseline, _path(up, fs or lead.fs), lead not in self.uncalibrated)
                    for (lead, top, baseline), up in zip(places, ups, strict=True)
                ],
                int(heights.sum()),
            )
            for ups in drawn
        ]

    def _ups(self, lead: Channel, values: Floats) -> Floats:
        return np.clip(self._gains[lead] * _centered(values), -_FARTHEST, _FARTHEST)


def _centered(values: Floats) -> Floats:
    known = np.isfinite(values)
    return np.where(known, values - np.median(values[known]), np.nan) if known.any() else np.full(1, np.nan)


def _path(ups: Floats, fs: float) -> str:
    """It is broken where samples are missing."""
    at = np.arange(len(ups))
    if fs > _MOST_HZ:  # each group's extremes, so that a pacing spike survives
        size = int(np.ceil(2 * fs / _MOST_HZ))
        groups = np.pad(ups, (0, -len(ups) % size), "edge").reshape(-1, size)
        extremes = size * np.arange(len(groups)) + [groups.argmin(axis=1), groups.argmax(axis=1)]
        at = np.unique(extremes)
    points = STEPS_PER_MM * np.column_stack([MM_PER_S * at / fs, -ups[at]])
    edges = np.flatnonzero(np.diff(np.isfinite(ups[at]), prepend=False, append=False))
    parts = []
    for first, last in edges.reshape(-1, 2):
        steps = np.diff(np.rint(points[first:last]).astype(int), axis=0, prepend=0)
        parts.append("M0 0m" + " ".join(map(str, steps.ravel().tolist())).replace(" -", "-"))
    return "".join(parts)
