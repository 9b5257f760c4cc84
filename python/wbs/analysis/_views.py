"""The waveforms that an analysis keeps for display, whose size does not follow the recording's."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wbs._arrays import Table
from wbs._signals.source import Channel, Floats, Source

MAX_SAMPLES = 1_200_000  # over all strips and traces; 6.4 MB in a report
MAX_STRIPS = 96
FEWEST_STRIPS = 24  # evenly spread ones make up for a lack of moments
URGENT = 4  # importance
STRIP_SECONDS = 30.0
PAPER_SECONDS = 7.0  # what fits across A4 at 25 mm/s
SHAPE_HZ = 250


@dataclass(frozen=True, eq=False)
class Trace:
    """A channel to show, with the events found in it."""

    channel: Channel
    label: str
    events: Floats  # s
    trusted: NDArray[np.bool_]  # of each event
    covered: Floats  # s of trusted signal that end at each event
    envelope: Floats  # lowest and highest sample in equal parts of the channel, (parts, 2)


@dataclass(frozen=True)
class Moment:
    """A time that deserves a strip. When there are too many, the most important are kept."""

    time: float
    label: str
    importance: int = 0


@dataclass(frozen=True, eq=False)
class Strip:
    """The samples of every trace between two times."""

    start: float
    end: float
    focus: float
    label: str
    samples: list[Floats]


@dataclass(frozen=True)
class Finding:
    """An extreme or a typical instance of something in the ECG."""

    title: str
    start: float
    end: float
    detail: str


@dataclass(frozen=True, eq=False)
class Example:
    """Up to `PAPER_SECONDS` of every lead, with the beats in them."""

    start: float
    findings: Sequence[Finding]
    samples: list[Floats]
    beats: Table
    trusted: NDArray[np.bool_]  # of each beat


@dataclass(frozen=True, eq=False)
class Shape:
    """The median of similar beats of one class, at `SHAPE_HZ`, and their estimated share of all beats."""

    label: str
    share: float
    samples: list[Floats]


@dataclass(frozen=True)
class Holter:
    """The examples have the samples of `leads`, and the shapes those of `shape_leads`."""

    leads: Sequence[Channel]
    findings: Sequence[Finding]
    examples: Sequence[Example]
    shape_leads: Sequence[Channel]
    shapes: Sequence[Shape]


@dataclass(frozen=True)
class Views:
    """One strip with the whole recording if that fits, or else a capped number of short ones."""

    traces: Sequence[Trace]
    strips: Sequence[Strip]
    moments: Sequence[Moment]
    holter: Holter | None = None


def collect_views(source: Source, traces: Sequence[Trace], moments: Sequence[Moment]) -> Views:
    """Cut strips at the moments that the stages named, and spread the rest evenly."""
    if not traces:
        return Views([], [], [])
    duration = max(trace.channel.length / trace.channel.fs for trace in traces)
    rate = sum(trace.channel.fs for trace in traces)
    shown = [source.channels.index(trace.channel) for trace in traces]

    def cut(start: float, end: float, moment: Moment) -> Strip:
        # In steps, since the source reads every channel and only a few are kept.
        parts: list[list[Floats]] = [[np.empty(0)] for _ in shown]
        for low, high in source.spans():
            if low < end and high > start:
                excerpt = source.excerpt(max(low, start), min(high, end))
                for part, at in zip(parts, shown, strict=True):
                    part.append(excerpt[at].copy())
        return Strip(start, end, moment.time, moment.label, [np.concatenate(p) for p in parts])

    ranked = _ranked(moments)
    if duration * rate <= MAX_SAMPLES:
        return Views(traces, [cut(0, duration, Moment(0, ""))], ranked[:MAX_STRIPS])
    count = int(np.clip(MAX_SAMPLES // (rate * STRIP_SECONDS), 1, MAX_STRIPS))
    chosen = ranked[:count]
    spare = min(count, FEWEST_STRIPS) - len(chosen)
    chosen += [Moment((i + 0.5) * duration / spare, "") for i in range(spare)]
    strips = []
    for moment in sorted(chosen, key=lambda moment: moment.time):
        start = max(min(moment.time - STRIP_SECONDS / 2, duration - STRIP_SECONDS), 0)
        strips.append(cut(start, min(start + STRIP_SECONDS, duration), moment))
    return Views(traces, strips, ranked[:count])


def _ranked(moments: Sequence[Moment]) -> list[Moment]:
    """The urgent ones first. Labels take turns, so that many of one sort do not crowd out another."""
    seen: Counter[str] = Counter()

    def place(moment: Moment) -> tuple[bool, int, int]:
        seen[moment.label] += 1
        return moment.importance < URGENT, seen[moment.label], -moment.importance

    return sorted(moments, key=place)
