"""The bytes of a capture file, as docs/captures.md specifies them, and the walk over its records."""

import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import BinaryIO, NamedTuple

from wbs._base.errors import InputError
from wbs._base.versions import too_new
from wbs._signals.source import CAPTURE_SIGNATURE

VERSION = 1
FILE_HEADER = CAPTURE_SIGNATURE + VERSION.to_bytes(4, "little")
LARGEST_PAYLOAD = 1 << 18

COUNTS = struct.Struct("<HHH")  # of the three tables below, which come before the wire's bytes
ARRIVAL = struct.Struct("<IH")  # the end of a chunk, and the ms from the record's time to its arrival
RUN = struct.Struct("<IIqqqIBBH")  # source, boot, clock, time, first, count, stream, channels, ms until all had come
SPAN = struct.Struct("<II")  # the start and end of a frame that opening needs
CUFF = struct.Struct("<dd")
ZONE = struct.Struct("<i")  # s by which the local time is ahead of UTC

_MARKER = b"\xf7WB\xfb"  # never part of UTF-8
_PREFIX = struct.Struct("<4sI")  # marker, CRC of all that follows
_HEADER = struct.Struct("<BIq")  # type, the payload's size, Unix time in ms
_BOTH = struct.Struct("<4sIBIq")
_OVERHEAD = _BOTH.size
_SEARCH_STEP = 1 << 16
_MOST_FALSE_STARTS = 10_000  # each costs a CRC of up to the largest payload


class RecordType(IntEnum):
    """A reader skips any other."""

    OPENED = 1
    WIRE = 2
    MARK = 3
    CUFF_READING = 4


@dataclass(frozen=True, slots=True)
class Mark:
    """Something that the user noted, at Unix time `arrival_ms`."""

    arrival_ms: int
    text: str


@dataclass(frozen=True, slots=True)
class CuffReading:
    """A pressure in mmHg that the user entered, at Unix time `arrival_ms`."""

    arrival_ms: int
    systolic: float
    diastolic: float


class Record(NamedTuple):
    """One whole record, and where it lies in the file."""

    type: int
    time_ms: int
    payload: bytes
    start: int
    end: int

    def tables(self) -> tuple[bytes, bytes, bytes, int]:
        """A wire record's arrivals, runs and spans, and where its wire bytes begin."""
        payload = self.payload
        arrivals, runs, spans = COUNTS.unpack_from(payload)
        runs_at = COUNTS.size + arrivals * ARRIVAL.size
        spans_at = runs_at + runs * RUN.size
        wire_at = spans_at + spans * SPAN.size
        return payload[COUNTS.size : runs_at], payload[runs_at:spans_at], payload[spans_at:wire_at], wire_at

    def entered(self) -> Mark | CuffReading | None:
        """What the user entered, if this record holds that."""
        if self.type == RecordType.MARK:
            return Mark(self.time_ms, self.payload.decode(errors="replace"))
        if self.type == RecordType.CUFF_READING:
            return CuffReading(self.time_ms, *CUFF.unpack_from(self.payload))
        return None


def pack(kind: RecordType, time_ms: int, payload: bytes = b"") -> bytes:
    """One record."""
    checked = _HEADER.pack(kind, len(payload), time_ms) + payload
    return _PREFIX.pack(_MARKER, zlib.crc32(checked)) + checked


def check_header(head: bytes) -> None:
    """Refuse the start of a file unless it is a capture's header, or as much of one as was written."""
    if FILE_HEADER.startswith(head[: len(FILE_HEADER)]):
        return
    if not head.startswith(CAPTURE_SIGNATURE):
        raise InputError("it is not a capture")
    version = int.from_bytes(head[len(CAPTURE_SIGNATURE) : len(FILE_HEADER)], "little")
    raise InputError(too_new(version, VERSION) if version > VERSION else "its header is damaged")


def record_at(file: BinaryIO, start: int) -> Record | None:
    """The record that begins there, if it is whole."""
    file.seek(start)
    head = file.read(_OVERHEAD)
    if len(head) < _OVERHEAD:
        return None
    marker, crc, kind, size, time_ms = _BOTH.unpack(head)
    if marker != _MARKER or size > LARGEST_PAYLOAD:
        return None
    payload = file.read(size)
    if len(payload) < size or zlib.crc32(payload, zlib.crc32(head[_PREFIX.size :])) != crc:
        return None
    return Record(kind, time_ms, payload, start, start + _OVERHEAD + size)


def records(file: BinaryIO, start: int = 0) -> Iterator[Record]:
    """Each whole record from `start` on, passing over whatever is torn or damaged."""
    at: int | None = max(start, len(FILE_HEADER))
    false_starts = 0
    while at is not None:
        if record := record_at(file, at):
            yield record
            at = record.end
            continue
        if (false_starts := false_starts + 1) > _MOST_FALSE_STARTS:
            raise InputError(f"the capture is damaged in over {_MOST_FALSE_STARTS:,} places")
        later = _next_marker(file, at + 1)
        # A writer may have finished this record meanwhile, and begun the one that was just found.
        if later is None or not record_at(file, at):
            at = later


def _next_marker(file: BinaryIO, at: int) -> int | None:
    while True:
        file.seek(at)
        block = file.read(_SEARCH_STEP)
        if (found := block.find(_MARKER)) >= 0:
            return at + found
        if len(block) < _SEARCH_STEP:
            return None
        at += _SEARCH_STEP - len(_MARKER) + 1
