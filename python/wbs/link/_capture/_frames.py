"""The frames that a capture's index points to, and knowing a repeated one."""

from wbs._base.errors import InputError
from wbs.link._capture._format import (
    SPAN,
    Record,
)
from wbs.link._codec import Decoder, Frame


class Repeats:
    """Knows the stored frames that it has been shown."""

    def __init__(self) -> None:
        self._seen: set[tuple[int, int, int, int, int, int]] = set()

    def is_new(self, frame: Frame) -> bool:
        """False for a later copy of a stored frame."""
        if not frame.stored:
            return True
        # A device whose storage was wiped, or a new simulation, uses the same numbers for other results.
        key = (frame.source, frame.boot, frame.sequence, frame.type, frame.time_ms, hash(frame.body))
        new = key not in self._seen
        self._seen.add(key)
        return new


def indexed_frames(record: Record, spans: bytes, wire_at: int) -> list[Frame]:
    """The frames that a wire record's spans point to."""
    parts = [record.payload[wire_at + start : wire_at + end] for start, end in SPAN.iter_unpack(spans)]
    if sum(map(len, parts)) > len(record.payload):
        raise InputError("the capture is damaged (a record's index does not fit it)")
    return Decoder().push(b"".join(parts)).frames
