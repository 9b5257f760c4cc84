"""What happened during a recording, for the timeline."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import Literal

import numpy as np

from wbs._arrays import Table
from wbs.analysis._views import Moment

Priority = Literal["", "low", "medium", "high"]

_IMPORTANCE = {"": 1, "low": 2, "medium": 3, "high": 4}


@dataclass(frozen=True)
class Event:
    """An alarm, or with no `priority` a finding, from `start` to `end` in seconds."""

    start: float
    end: float
    kind: str  # in snake case
    priority: Priority = ""
    detail: str = ""  # a few words for the user


def event_table(events: Sequence[Event]) -> Table:
    """The events in order of their start."""
    width = max((len(text) for event in events for text in (event.kind, event.detail)), default=1)
    columns = [("start", "f8"), ("end", "f8"), ("kind", f"U{width}"), ("priority", "U6"), ("detail", f"U{width}")]
    return np.array([astuple(event) for event in sorted(events, key=lambda event: event.start)], columns)


def event_moments(events: Sequence[Event]) -> list[Moment]:
    """A moment for each event, the longest first among equals."""
    longest = sorted(events, key=lambda event: event.start - event.end)
    return [Moment(e.start, e.kind.replace("_", " ").capitalize(), _IMPORTANCE[e.priority]) for e in longest]
