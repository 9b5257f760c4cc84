"""Frames to bytes and back, by the core's codec."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wbs._base.errors import InputError
from wbs._base.records import from_row
from wbs._core import link as core
from wbs._core.fields import layout_of
from wbs._core.generated import link as wire
from wbs._core.generated.link import MISSING_SAMPLE, Acknowledge, Stream
from wbs.link._messages import CLASSES, Message, Unknown

_NUMBERS = {cls: number for number, cls in CLASSES.items()}
_MOST_STREAMS = 1024  # descriptions that a decoder remembers


def encode(
    message: Message,
    *,
    source: int = 0,
    destination: int = 0,
    boot: int = 0,
    sequence: int = 0,
    time_ms: int = 0,
    clock_ms: int = 0,
    stored: bool = False,
) -> bytes:
    """One frame, ready for the wire. Raises `InputError` for a value that its field cannot hold.

    A device takes an equal command with the same `source`, `boot` and `sequence` for a repetition, and only answers it.
    """
    header = {"source": source, "destination": destination, "boot": boot, "sequence": sequence, "stored": stored}
    header |= {"time_ms": time_ms, "clock_ms": clock_ms}
    if isinstance(message, Unknown):
        return core.encode(message.body, header | {"type": message.type})
    cls: type = type(message)
    return core.encode(layout_of(cls).write(message), header | {"type": _NUMBERS[cls]})


@dataclass(slots=True, kw_only=True)
class Frame:
    """A message with its header. `end` counts the bytes pushed, up to and with the frame's closing zero."""

    message: Message
    type: int
    body: bytes = field(repr=False)
    source: int
    destination: int
    boot: int
    sequence: int
    time_ms: int
    clock_ms: int
    stored: bool
    end: int

    @property
    def unix_ms(self) -> int | None:
        """The frame's time on the wall clock, if the device knew it."""
        return self.clock_ms + self.time_ms if self.clock_ms else None

    def acknowledgment(self) -> bytes:
        """What to send once a stored frame is safe."""
        return encode(Acknowledge(self.boot, self.sequence), destination=self.source)

    def __bytes__(self) -> bytes:
        """The frame as it came, with any fields of a later release."""
        return encode(
            Unknown(self.type, self.body),
            source=self.source,
            destination=self.destination,
            boot=self.boot,
            sequence=self.sequence,
            time_ms=self.time_ms,
            clock_ms=self.clock_ms,
            stored=self.stored,
        )


@dataclass(slots=True, eq=False, kw_only=True)
class SampleRun:
    """One stream's samples without a gap, from one push.

    `counts` is `(n, channels)`. `marks` has a row for each frame: its first sample's index, that sample's device time
    in ms, and the frame's `end`. `description` is None if none has come yet.
    """

    source: int
    boot: int
    stream: int
    clock_ms: int
    counts: NDArray[np.int32]
    marks: NDArray[np.int64]
    description: Stream | None

    @property
    def first(self) -> int:
        """The first sample's index in its stream."""
        return int(self.marks[0, 0])

    @property
    def time_ms(self) -> int:
        """The first sample's device time."""
        return int(self.marks[0, 1])

    def values(self) -> NDArray[np.float64]:
        """In the channels' units, with NaN for a missing sample."""
        if self.description is None or len(self.description.channels) != self.counts.shape[1]:
            raise InputError(f"stream {self.stream} has not been described yet")
        values = self.counts.astype(np.float64)
        values += [channel.zero for channel in self.description.channels]
        values *= [channel.scale for channel in self.description.channels]
        values[self.counts == MISSING_SAMPLE] = np.nan
        return values


@dataclass(frozen=True, slots=True, kw_only=True)
class Batch:
    """What one push completed. Raw samples are in `samples`, and never in `frames`."""

    frames: list[Frame]
    samples: list[SampleRun]


@dataclass(frozen=True, slots=True, kw_only=True)
class Losses(wire.Losses):
    """In frames. `missed` are live ones, by their sequence numbers; `unreadable` ones have a known type."""

    unreadable: int = 0


class Decoder:
    """Turns any bytes, in any chunks, into frames. A few megabytes at a time is fastest."""

    def __init__(self) -> None:
        self._core = core.Decoder()
        self._streams: dict[tuple[int, int, int], Stream] = {}
        self._unreadable = 0

    @property
    def losses(self) -> Losses:
        """Since the start."""
        return Losses(**self._core.losses(), unreadable=self._unreadable)

    def push(self, chunk: bytes | bytearray | memoryview) -> Batch:
        """The frames and samples that end in this chunk."""
        rows, runs = self._core.push(bytes(chunk))
        frames = [self._frame(*row) for row in rows]
        for frame in frames:
            if isinstance(frame.message, Stream):
                key = (frame.source, frame.boot, frame.message.stream)
                self._streams.pop(key, None)
                self._streams[key] = frame.message
        samples = [from_row(SampleRun, (*run, self._streams.get(run[:3]))) for run in runs]
        for key in list(self._streams)[:-_MOST_STREAMS]:
            del self._streams[key]
        return Batch(frames=frames, samples=samples)

    def _frame(self, number: int, fields: dict[str, Any] | None, body: bytes, *header: Any) -> Frame:
        source, destination, boot, sequence, time_ms, clock_ms, stored, end = header
        return Frame(
            message=self._message(number, fields, body),
            type=number,
            body=body,
            source=source,
            destination=destination,
            boot=boot,
            sequence=sequence,
            time_ms=time_ms,
            clock_ms=clock_ms,
            stored=stored,
            end=end,
        )

    def _message(self, number: int, fields: dict[str, Any] | None, body: bytes) -> Message:
        if fields is not None:
            with suppress(ValueError):
                message: Message = layout_of(CLASSES[number]).read(fields)
                return message
        self._unreadable += number in CLASSES
        return Unknown(number, body)
