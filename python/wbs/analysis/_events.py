"""What happened during a recording, for the timeline."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import Literal

import numpy as np

from wbs._arrays import Table
from wbs.analysis._views import URGENT, Moment

Priority = Literal["", "low", "medium", "high"]

_IMPORTANCE = {"": 1, "low": 2, "medium": 3, "high": URGENT}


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
    return [Moment(event.start, title_of(event.kind), _IMPORTANCE[event.priority]) for event in longest]


def title_of(kind: str) -> str:
    """A kind of event as the user reads it."""
    return kind.replace("_", " ").capitalize().replace("spo2", "SpO\N{SUBSCRIPT TWO}").replace("qrs", "QRS")
