"""Following a capture file, while it grows or afterward."""

import os
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from wbs._base.errors import InputError, decoding
from wbs.link._capture._format import ARRIVAL, FILE_HEADER, CuffReading, Mark, Record, RecordType, check_header, records
from wbs.link._capture._frames import Repeats, indexed_frames
from wbs.link._codec import Batch, Decoder


class Received(NamedTuple):
    """About a second from the wire. `arrivals_ms` has the Unix time at which each of the batch's frames came."""

    batch: Batch
    arrivals_ms: list[int]


class CaptureReader:
    """Reads a capture from `offset` on, which is 0 or an earlier reader's `offset`.

    A stored frame is given once, and not at all if a copy of it lies before `offset`.
    """

    def __init__(self, path: str | os.PathLike[str], offset: int = 0) -> None:
        self.path = Path(path)
        self.offset = offset  # just past what was last given
        self._repeats = Repeats()
        self._decoder = Decoder()
        self._pushed = 0
        with self.path.open("rb") as file, decoding("the capture"):
            check_header(file.read(len(FILE_HEADER)))
            reached = 0
            for record in records(file):
                if record.end > offset:
                    break
                reached = record.end
                if record.type == RecordType.WIRE and (tables := record.tables())[2]:
                    frames = indexed_frames(record, *tables[2:])
                    # The decoder needs the descriptions of the streams that are under way.
                    self._push(b"".join(bytes(f) for f in frames if self._repeats.is_new(f) and not f.stored))
        if reached != offset:
            raise InputError(f"no record of {self.path} ends at {offset}, so that offset belongs to another capture")

    def read(self) -> Iterator[Received | Mark | CuffReading]:
        """What has been written since the last call. It never waits."""
        # Unbuffered, since a buffer would keep an end of the file that is no longer the end.
        with self.path.open("rb", buffering=0) as file, decoding("the capture"):
            size = os.fstat(file.fileno()).st_size
            if size > self.offset:
                with suppress(OSError):  # or a remembered offset could outlast its record in a power cut
                    os.fsync(file.fileno())
            for record in records(file, self.offset):
                if record.end > size:
                    return
                entry = self._received(record) if record.type == RecordType.WIRE else record.entered()
                self.offset = record.end
                if entry:
                    yield entry

    def _received(self, record: Record) -> Received:
        table, _, _, wire_at = record.tables()
        arrivals, wire = list(ARRIVAL.iter_unpack(table)), record.payload[wire_at:]
        before, batch = self._pushed, self._push(wire)
        frames = [frame for frame in batch.frames if self._repeats.is_new(frame)]
        late = [arrivals[bisect_left(arrivals, (min(frame.end - before, len(wire)), 0))][1] for frame in frames]
        return Received(Batch(frames=frames, samples=batch.samples), [record.time_ms + ms for ms in late])

    def _push(self, wire: bytes) -> Batch:
        self._pushed += len(wire) + 1
        return self._decoder.push(wire + b"\0")  # noise at a record's end must not spoil the next record's first frame
