"""The tables at the head of a wire record, which let a capture open without decoding its samples."""

from bisect import bisect_left

from wbs._core.generated.link import Alarm, Alert, DeviceStatus, Stream
from wbs.link._capture._format import ARRIVAL, COUNTS, RUN, SPAN
from wbs.link._codec import Decoder, Frame

_DESCRIBE_EVERY = 60  # records; so that one damaged record does not take a stream's only description with it


class Indexer:
    """Makes the payloads of one writer's wire records."""

    def __init__(self) -> None:
        self._described: dict[tuple[int, int, int], tuple[bytes, int]] = {}
        self._records = 0

    def payload(self, wire: bytes, arrivals: list[tuple[int, int]]) -> bytes:
        """`arrivals` has the end of each chunk in `wire`, and its ms after the record's time."""
        if (count := self._records % _DESCRIBE_EVERY) == 0:
            self._described.clear()
        self._records = count + 1

        def late(end: int) -> int:
            return arrivals[bisect_left(arrivals, (end, 0))][1]

        batch = Decoder().push(wire)
        rows = []
        for run in batch.samples:
            end, (length, channels) = int(run.marks[-1, 2]), run.counts.shape
            fields = (run.source, run.boot, run.clock_ms, run.time_ms, run.first, length, run.stream, channels)
            rows.append((end, RUN.pack(*fields, late(end))))
        for frame in batch.frames:
            if isinstance(frame.message, DeviceStatus) and not frame.stored:
                fields = (frame.source, frame.boot, frame.clock_ms, frame.time_ms, 0, 0, 0, 0)
                rows.append((frame.end, RUN.pack(*fields, late(frame.end))))
        spans = [SPAN.pack(wire.rfind(0, 0, f.end - 1) + 1, f.end) for f in batch.frames if self._is_needed(f)]
        tables = [ARRIVAL.pack(*arrival) for arrival in arrivals] + [row for _, row in sorted(rows)] + spans
        return b"".join([COUNTS.pack(len(arrivals), len(rows), len(spans)), *tables, wire])

    def _is_needed(self, frame: Frame) -> bool:
        if not isinstance(frame.message, Stream):
            return frame.stored or isinstance(frame.message, Alarm | Alert)
        key = (frame.source, frame.boot, frame.message.stream)
        body, time_ms = self._described.get(key, (b"", 0))
        self._described[key] = (frame.body, frame.time_ms)
        return body != frame.body or frame.time_ms < time_ms
