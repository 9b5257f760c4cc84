"""Appending to a capture file."""

import os
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Self

from wbs._base.errors import InputError
from wbs._base.lock import try_lock
from wbs.link._capture._format import CUFF, FILE_HEADER, ZONE, RecordType, check_header, pack
from wbs.link._capture._index import Indexer

LONGEST_MARK = 1000  # characters

_RECORD_MS = 1000  # opening costs by the record, so chunks are gathered for this long
_RECORD_BYTES = 1 << 15
_LONGEST_FRAME = 1024  # bytes; more than this without a zero is noise
_LARGEST_BACKLOG = 1 << 24  # bytes kept while the disk is full: an hour of the patch


class CaptureWriter:
    """Creates a capture, or goes on at the end of one. For one thread at a time.

    Nothing is safe, and no stored frame may be acknowledged, until `sync` has returned. Any method raises `OSError` on
    a full disk; what it was given is kept, and written once there is room. Times are Unix ms, by default the present.
    Raises `InputError` for a file that is no capture, or that another writer has open.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self._indexer = Indexer()
        self._wire = bytearray()
        self._arrivals: list[tuple[int, int]] = []  # the end of each chunk in `_wire`, and when it came
        self._backlog = bytearray()  # whole records that the file has not taken yet
        self._unsynced = False
        self._failure: OSError | None = None
        if self.path.exists() and not self.path.is_file():
            raise InputError(f"{self.path} is a folder or a device; name a file for the capture")
        self._file = self.path.open("a+b", buffering=0)
        try:
            self._begin()
        except BaseException:
            self._file.close()
            raise

    def append(self, data: bytes, arrival_ms: int | None = None) -> None:
        """Add bytes as they came from the wire, in any chunks."""
        now = _or_now(arrival_ms)
        for at in range(0, len(data), _RECORD_BYTES):
            if self._arrivals:
                in_time = self._arrivals[-1][1] <= now < self._arrivals[0][1] + _RECORD_MS
                if not in_time or len(self._wire) >= _RECORD_BYTES:
                    self._seal()
            self._wire += data[at : at + _RECORD_BYTES]
            if self._arrivals and self._arrivals[-1][1] == now:
                self._arrivals.pop()
            self._arrivals.append((len(self._wire), now))
        self._write()

    def mark(self, text: str = "", arrival_ms: int | None = None) -> None:
        """Add the user's note of an event."""
        if len(text) > LONGEST_MARK:
            raise InputError(f"a mark holds at most {LONGEST_MARK} characters, not {len(text)}")
        self._add(pack(RecordType.MARK, _or_now(arrival_ms), text.encode(errors="replace")))

    def cuff_reading(self, systolic: float, diastolic: float, arrival_ms: int | None = None) -> None:
        """Add a pressure in mmHg that the user read from a cuff."""
        if not 20 <= diastolic < systolic <= 300:
            raise InputError(
                f"{systolic:g}/{diastolic:g} is no cuff reading; give systolic over diastolic, from 20 to 300 mmHg"
            )
        self._add(pack(RecordType.CUFF_READING, _or_now(arrival_ms), CUFF.pack(systolic, diastolic)))

    def sync(self) -> None:
        """Put every mark and whole frame on the disk. Each call ends a record: about one a second is right."""
        self._seal()
        self._write()
        if self._unsynced:
            try:
                _flush_to_disk(self._file.fileno())
            except OSError as error:
                # The system may have dropped the pages, and would report success the next time.
                self._failure = error
                raise
            self._unsynced = False

    def close(self) -> None:
        """Sync, and let go of the file even if that fails."""
        if not self._file.closed:
            with self._file:
                self.sync()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _begin(self) -> None:
        if not try_lock(self._file.fileno()):
            raise InputError(f"{self.path} is being recorded by another process; stop that, or name another file")
        self._file.seek(0)
        head = self._file.read(len(FILE_HEADER))
        try:
            check_header(head)
        except InputError as error:
            raise InputError(f"{self.path} was left as it is, since {error}") from None
        self._backlog += FILE_HEADER[len(head) :]
        # If the next bytes happen to complete a torn record, this one is all that is lost.
        self._add(pack(RecordType.OPENED, _or_now(None), ZONE.pack(time.localtime().tm_gmtoff)))
        self.sync()
        with suppress(OSError):  # not every system can sync a folder
            folder = os.open(self.path.resolve().parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)

    def _add(self, record: bytes) -> None:
        self._seal()
        self._backlog += record
        self._write()

    def _seal(self) -> None:
        """End a record after the last whole frame, so that each record can be decoded alone."""
        cut = self._wire.rfind(0) + 1
        if len(self._wire) - cut > _LONGEST_FRAME:
            cut = len(self._wire)
        if cut:
            first = self._arrivals[0][1]
            inside = [(end, when - first) for end, when in self._arrivals if end < cut]
            inside.append((cut, self._arrivals[len(inside)][1] - first))
            self._backlog += pack(RecordType.WIRE, first, self._indexer.payload(bytes(self._wire[:cut]), inside))
            del self._wire[:cut]
        self._arrivals.clear()  # the rest of a frame arrives with its end

    def _write(self) -> None:
        if self._failure:
            self._backlog.clear()
            raise self._failure.with_traceback(None)
        try:
            while self._backlog:
                self._unsynced = True
                del self._backlog[: self._file.write(self._backlog)]
        except OSError as error:
            error.filename = os.fspath(self.path)
            if len(self._backlog) > _LARGEST_BACKLOG:
                self._failure = error
            raise


def _or_now(time_ms: int | None) -> int:
    return time.time_ns() // 1_000_000 if time_ms is None else round(time_ms)


def _flush_to_disk(descriptor: int) -> None:
    os.fsync(descriptor)
    if sys.platform == "darwin":  # where fsync stops at the drive's cache
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
