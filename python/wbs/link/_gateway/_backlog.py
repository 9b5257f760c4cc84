"""The stored frames of a capture that a center has not taken yet."""

import json
import os
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, Field, NonNegativeInt

from wbs._base.atomic import write_text
from wbs._base.versions import refuse_later
from wbs._core.generated.link import Alarm, Alert
from wbs.link._capture._format import RUN, Record, RecordType, records
from wbs.link._capture._frames import indexed_frames
from wbs.link._codec import Frame

_BATCH_FRAMES = 200  # few enough that an alarm does not wait long behind them on a slow line
_MOST_CLOCKS = 1000
_LARGEST_STATE = 1 << 20
_DATING_MS = 120_000  # how long a result waits for the clock of its boot, which may come later in a download


class _State(BaseModel):
    """The file that docs/gateway.md describes."""

    format_version: Literal[1] = 1
    center: str
    capture: int
    device: int = Field(default=0, ge=0, lt=1 << 32)
    alarms: NonNegativeInt = 0
    results: NonNegativeInt = 0
    clocks: dict[int, NonNegativeInt] = {}


@dataclass
class Lane:
    """`frames` are all of its kind that are unsent up to the offset `reached`."""

    reached: int
    frames: list[Frame] = field(default_factory=list)


class Backlog:
    """Two places in a capture, so that alarms overtake results. Memory is bounded, however much waits."""

    def __init__(self, capture: Path, center: str, warn: Callable[[str], None]) -> None:
        self._capture, self._path = capture, capture.with_name(f"{capture.name}.gateway.json")
        with capture.open("rb") as file:
            fresh = _State(center=center, capture=next((record.time_ms for record in records(file)), 0))
        kept = self._load(warn) or fresh
        fits = max(kept.alarms, kept.results) <= capture.stat().st_size
        self._begin(kept if fits and (kept.center, kept.capture) == (center, fresh.capture) else fresh)

    def _begin(self, state: _State) -> None:
        self._state, self._saved = state, ""
        self.alarms, self._results = Lane(state.alarms), Lane(state.results)

    @property
    def device(self) -> int:
        """Whose frames are forwarded; 0 until that is known."""
        return self._state.device

    def follow(self, device: int) -> None:
        """A token is for one device, so another's frames are passed over, and looked for again when it returns."""
        if device != self.device:
            self._begin(_State(center=self._state.center, capture=self._state.capture, device=device))

    def next_lane(self) -> Lane:
        """The alarms if any wait, and else the results, which may be none."""
        for record in self._coming(self.alarms, self._capture.stat().st_size):
            frames = self._stored(record)
            self._learn_clocks(record, frames)
            self.alarms.frames += filter(_is_urgent, frames)
        if self.alarms.frames:
            return self.alarms
        for record in self._coming(self._results, self.alarms.reached):
            frames = [frame for frame in self._stored(record) if not _is_urgent(frame)]
            if not all(map(self._clock, frames)) and 0 <= time.time() * 1000 - record.time_ms < _DATING_MS:
                break
            self._results.frames += frames
        return self._results

    def is_empty(self) -> bool:
        """Whether all that has been looked at is sent."""
        return not (self.alarms.frames or self._results.frames) and self._results.reached >= self.alarms.reached

    def wire(self, lane: Lane) -> bytes:
        """Its frames, each with a clock where one is known."""
        return b"".join(bytes(replace(frame, clock_ms=self._clock(frame))) for frame in lane.frames)

    def save(self) -> None:
        """Remember how far each lane without unsent frames has come."""
        if not self.alarms.frames:
            self._state.alarms = self.alarms.reached
        if not self._results.frames:
            self._state.results = self._results.reached
        if (text := self._state.model_dump_json()) != self._saved:
            with self._capture.open("ab") as file:  # or an offset could outlast its record in a power cut
                os.fsync(file.fileno())
            write_text(self._path, text + "\n")
            self._saved = text

    def _load(self, warn: Callable[[str], None]) -> _State | None:
        refuse_later(self._path, _State.model_fields["format_version"].default)
        try:
            with self._path.open("rb") as file:
                state = _State.model_validate(json.loads(file.read(_LARGEST_STATE)))
        except FileNotFoundError:
            return None
        except (ValueError, RecursionError):
            warn(f"{self._path} is damaged, so the whole capture is sent again, which does no harm")
            return None
        state.clocks = {boot: clock for boot, clock in state.clocks.items() if clock < 1 << 47}
        return state

    def _coming(self, lane: Lane, end: int) -> Iterator[Record]:
        """Wire records until the lane is full. One counts as reached when the next is asked for."""
        if lane.reached >= end or not self.device:
            return
        with self._capture.open("rb", buffering=0) as file:  # a buffer would keep an end that is no longer the end
            for record in records(file, lane.reached):
                if record.end > end or len(lane.frames) >= _BATCH_FRAMES:
                    return
                if record.type == RecordType.WIRE:
                    yield record
                lane.reached = record.end

    def _stored(self, record: Record) -> list[Frame]:
        _, _, spans, wire_at = record.tables()
        frames = indexed_frames(record, spans, wire_at) if spans else []
        return [frame for frame in frames if frame.stored and frame.source == self.device]

    def _learn_clocks(self, record: Record, frames: list[Frame]) -> None:
        clocks = self._state.clocks
        for frame in frames:
            if frame.clock_ms > 0:
                clocks.setdefault(frame.boot, frame.clock_ms)
        for source, boot, clock_ms, time_ms, *_, late in RUN.iter_unpack(record.tables()[1]):
            if source == self.device:  # a live frame's arrival dates a boot whose clock was never set
                clocks[boot] = max(clock_ms or record.time_ms + late - time_ms, 0)
        while len(clocks) > _MOST_CLOCKS:
            del clocks[next(iter(clocks))]

    def _clock(self, frame: Frame) -> int:
        return frame.clock_ms or self._state.clocks.get(frame.boot, 0)


def _is_urgent(frame: Frame) -> bool:
    return isinstance(frame.message, Alarm | Alert)
