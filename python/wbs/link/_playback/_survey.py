"""One pass over a capture's indexes: which boots it holds, when each began, and where their samples lie."""

import math
import os
from array import array
from dataclasses import dataclass, field
from typing import BinaryIO

from wbs._core.generated.link import Stream
from wbs.link._capture._format import RUN, ZONE, CuffReading, Mark, Record, RecordType, records
from wbs.link._capture._frames import Repeats, indexed_frames
from wbs.link._codec import Frame

PIECE_FIELDS = ("record", "channels", "time_ms", "first", "count")
RATES = (0.001, 100_000)  # Hz; a stream with any other counts as not described

_SIGHTINGS = 5  # that date a boot without a clock; the first alone may have waited in a buffer


@dataclass(eq=False)
class Boot:
    """A device's time from one start to the next. Times are its own, in ms, but for `origin_ms`."""

    source: int
    number: int
    clock_ms: int = 0
    origin_ms: int | None = None  # Unix time of its start, once the survey is over and if anything tells
    first_ms: int = 1 << 62
    last_ms: int = -1 << 62
    frames: list[Frame] = field(default_factory=list)  # stored ones, alarms and alerts
    pieces: dict[int, "array[int]"] = field(default_factory=dict)  # by stream, PIECE_FIELDS after each other
    descriptions: dict[int, list[tuple[int, Stream]]] = field(default_factory=dict)  # by stream, each with its record
    sightings: list[int] = field(default_factory=list)  # origins that the first arrivals suggest
    latest: dict[int | None, tuple[int, int]] = field(default_factory=dict)  # time and next index; None is the status

    def covers(self, from_ms: int, to_ms: int, clock_ms: int) -> None:
        """Take note of the times of a frame or a run."""
        self.first_ms, self.last_ms = min(self.first_ms, from_ms), max(self.last_ms, to_ms)
        self.clock_ms = clock_ms or self.clock_ms


class Survey:
    """All but the samples of a capture."""

    def __init__(self, file: BinaryIO) -> None:
        self.boots: list[Boot] = []
        self.entered: list[tuple[int, Mark | CuffReading]] = []  # each at its Unix time on the recording's clock
        self.utc_offset: int | None = None  # s
        self.damaged = 0  # bytes between whole records, or after the last
        self._current: dict[tuple[int, int], Boot] = {}
        self._rates: dict[tuple[int, int, int], float] = {}
        self._repeats = Repeats()
        self._last_seen: tuple[Boot, int] | None = None  # and the origin that its last arrival suggests
        entered, end, size = [], None, file.seek(0, os.SEEK_END)
        for record in records(file):
            self.damaged += record.start - (end or record.start)
            end = record.end
            if record.type == RecordType.WIRE:
                self._take(record)
            elif record.type == RecordType.OPENED:
                self._last_seen = None
                if self.utc_offset is None and len(record.payload) >= ZONE.size:
                    (self.utc_offset,) = ZONE.unpack_from(record.payload)
            elif entry := record.entered():
                entered.append((entry, self._last_seen))
        self.damaged += max(size - end, 0) if end else 0
        self._date_boots()
        for entry, seen in entered:
            # Beside the samples that were arriving then, however far the two clocks have drifted apart.
            lead = seen[0].origin_ms - seen[1] if seen and seen[0].origin_ms is not None else 0
            self.entered.append((entry.arrival_ms + lead, entry))

    def _boot(self, source: int, number: int, *, again: bool = False) -> Boot:
        if again or (source, number) not in self._current:
            self.boots.append(Boot(source, number))
            self._current[source, number] = self.boots[-1]
        return self._current[source, number]

    def _take(self, record: Record) -> None:
        _, runs, spans, wire_at = record.tables()
        frames = indexed_frames(record, spans, wire_at) if spans else []
        for frame in frames:
            if isinstance(frame.message, Stream) and RATES[0] <= frame.message.rate_hz <= RATES[1]:
                self._rates[frame.source, frame.boot, frame.message.stream] = frame.message.rate_hz
        for source, number, clock_ms, time_ms, first, count, stream, channels, late in RUN.iter_unpack(runs):
            boot, key = self._boot(source, number), stream if count else None
            if key in boot.latest and (time_ms, first) < boot.latest[key]:  # it has started again without counting
                descriptions = boot.descriptions
                boot = self._boot(source, number, again=True)
                boot.descriptions = {each: known[-1:] for each, known in descriptions.items()}
            boot.latest[key] = time_ms, first + count
            end_ms = time_ms + round(1000 * count / self._rates.get((source, number, stream), math.inf))
            boot.covers(time_ms, end_ms, clock_ms)
            self._last_seen = boot, record.time_ms + late - end_ms
            if len(boot.sightings) < _SIGHTINGS:
                boot.sightings.append(self._last_seen[1])
            if count:
                boot.pieces.setdefault(stream, array("q")).extend((record.start, channels, time_ms, first, count))
        for frame in frames:
            self._take_frame(record, frame)

    def _take_frame(self, record: Record, frame: Frame) -> None:
        boot = self._boot(frame.source, frame.boot)
        if isinstance(frame.message, Stream):
            known = boot.descriptions.setdefault(frame.message.stream, [])
            if not known or known[-1][1] != frame.message:
                known.append((record.start, frame.message))
        elif self._repeats.is_new(frame):
            boot.frames.append(frame)
            # An old result may carry a clock that has been corrected since.
            boot.covers(frame.time_ms, frame.time_ms, 0 if boot.sightings and boot.clock_ms else frame.clock_ms)
            if not frame.stored and not boot.sightings:
                boot.sightings.append(record.time_ms - frame.time_ms)
        else:
            boot.clock_ms = boot.clock_ms or frame.clock_ms

    def _date_boots(self) -> None:
        ends: dict[int, int] = {}  # by device, of the last boot that was seen live
        for boot in self.boots:
            boot.origin_ms = boot.clock_ms or min(boot.sightings, default=None)
            if boot.origin_ms is not None and boot.sightings:
                # A clock that was set back, or a simulation at speed, must not lay one boot over another.
                if boot.source in ends:
                    boot.origin_ms = max(boot.origin_ms, ends[boot.source] - boot.first_ms)
                ends[boot.source] = boot.origin_ms + boot.last_ms
