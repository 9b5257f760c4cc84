"""From a port to a capture, without losing a result."""

import errno
import logging
import math
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, suppress
from typing import Self

from wbs._base.errors import InputError
from wbs._core.generated.link import Answer, Download
from wbs.link._capture._writer import CaptureWriter
from wbs.link._codec import Batch, Decoder, Frame, SampleRun
from wbs.link._connection import ANSWER_SECONDS, Arrival, Connection, connect
from wbs.link._lines._device import LineDevice
from wbs.link._messages import Command
from wbs.link._port import USUAL_BAUD, Port
from wbs.link._status import Status

Observer = Callable[[Batch], object]

_SYNC_SECONDS = 0.8  # with a read's wait, still under a second
_RESULT_SYNC_SECONDS = 0.1  # while the device waits for an acknowledgment
_READ_SECONDS = 0.1
_GATHER_SECONDS, _TRICKLE_BYTES = 0.05, 1024  # a slow stream is cheaper to take in fewer pieces
_DOWNLOAD_SECONDS = 10.0
_SILENT_SECONDS = 12.0  # over two of a device's statuses
_MOST_REMEMBERED = 4096  # stored frames; a device repeats only its latest few dozen


class _LinePort:
    """The part of a `Connection` that makes sense for a board that prints numbers. Nothing is written to it."""

    def __init__(self, port: Port, device: LineDevice) -> None:
        self._port, self._device, self._decoder = port, device, Decoder()

    @property
    def fault(self) -> str:
        return self._port.fault

    @property
    def reconnections(self) -> int:
        return self._port.reconnections

    def receive(self, timeout: float) -> Arrival:
        text = self._port.read(timeout)
        unix_ms = time.time_ns() // 1_000_000
        wire = self._device.push(text, time.monotonic(), unix_ms)
        if self.fault:
            wire += self._device.end()
        return Arrival(raw=wire, batch=self._decoder.push(wire), unix_ms=unix_ms)

    def close(self) -> None:
        self._port.close()


class Recorder:
    """Records a port into a capture, which it creates or continues. Use it in a `with`.

    One thread calls `run` or iterates, which gives each `Frame` and `SampleRun`; nothing is recorded in between. Any
    thread may call the rest. A port or file that cannot be used raises `InputError`, and a failing disk `OSError`.

    Args:
        port: A serial port or a pyserial URL.
        out: The capture.
        lines: For a board that prints numbers, the signal in each column, as in `"red,ir"`.
        fs: Its lines a second.
        baud: The port's speed.
        warn: Takes each note for the user. By default they are logged.
    """

    status: Status

    def __init__(
        self,
        port: str | os.PathLike[str],
        out: str | os.PathLike[str],
        *,
        lines: str | Sequence[str] | None = None,
        fs: float | None = None,
        baud: int = USUAL_BAUD,
        warn: Callable[[str], None] | None = None,
    ) -> None:
        if lines is not None and fs is None:
            raise InputError("lines do not tell their rate; state it, as in --fs 250")
        if lines is None and fs is not None:
            raise InputError("a device tells its own rate; --fs goes with --lines")
        self._warn = warn or logging.getLogger("wbs").warning
        self._lines = None if lines is None or fs is None else LineDevice(lines, fs, self._warn)
        with ExitStack() as opened:  # the port first, so that a wrong one leaves no file behind
            self._link = _LinePort(Port(port, baud), self._lines) if self._lines else connect(port, baud=baud)
            opened.callback(self._link.close)
            self._writer = CaptureWriter(out)
            opened.pop_all()
        self.path = self._writer.path
        self.status = Status()
        self._writing = threading.Lock()
        self._observers: tuple[Observer, ...] = ()
        self._unacknowledged: list[Frame] = []
        self._seen: dict[tuple[int, int, int, int], None] = {}
        self._stopped = self._closed = False
        self._gather_until = 0.0
        self._synced_at = time.monotonic()
        self._complain_at = self._synced_at + _SILENT_SECONDS
        self._asked_at, self._asked_of = -math.inf, (0, 0, 0)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __iter__(self) -> Iterator[Frame | SampleRun]:
        while not self._stopped:
            batch = self._step()
            yield from batch.frames
            yield from batch.samples

    def run(self, seconds: float = math.inf) -> None:
        """Record until `stop`, or for so long."""
        deadline = time.monotonic() + seconds
        while not self._stopped and time.monotonic() < deadline:
            self._step()

    def stop(self) -> None:
        """End `run` or the iteration soon. A signal handler may call this."""
        self._stopped = True

    def observe(self, observer: Observer) -> None:
        """Have each `Batch` handed over in the recording thread, as it arrives and so before it is on disk.

        An empty one comes ten times a second while nothing does. Repeated stored frames are left out. The observer must
        be quick, and is dropped with a warning if it raises.
        """
        with self._writing:
            self._observers += (observer,)

    def mark(self, text: str = "") -> None:
        """Note an event at the present time. It is on disk when this returns."""
        with self._disk() as writer:
            writer.mark(text)
            writer.sync()

    def cuff_reading(self, systolic: float, diastolic: float) -> None:
        """Note a pressure in mmHg, for calibration. It is on disk when this returns."""
        with self._disk() as writer:
            writer.cuff_reading(systolic, diastolic)
            writer.sync()

    def submit(self, command: Command, *, timeout: float = ANSWER_SECONDS, destination: int = 0) -> Future[Answer]:
        """As `Connection.submit`."""
        if not isinstance(self._link, Connection):
            raise InputError("a board that prints lines takes no commands")
        return self._link.submit(command, timeout=timeout, destination=destination)

    def close(self) -> None:
        """Put the rest on disk, acknowledge it, and free the port and the file."""
        if self._closed:
            return
        self.stop()
        try:
            if self._lines:
                with self._disk() as writer:
                    writer.append(self._lines.end())
            self._commit()
        finally:
            self._link.close()
            with self._writing, suppress(OSError):  # a failure has been raised above
                self._closed = True
                self._writer.close()

    def _relay(self, wire: bytes) -> None:
        if isinstance(self._link, Connection):
            self._link._relay(wire)

    def _step(self) -> Batch:
        time.sleep(max(self._gather_until - time.monotonic(), 0))
        arrival = self._link.receive(_READ_SECONDS)
        now = time.monotonic()
        self._gather_until = now + _GATHER_SECONDS * (len(arrival.raw) < _TRICKLE_BYTES)
        with self._disk() as writer:
            writer.append(arrival.raw, arrival.unix_ms)
        if not self._lines:
            self._unacknowledged += [frame for frame in arrival.batch.frames if frame.stored]
        if now - self._synced_at >= (_RESULT_SYNC_SECONDS if self._unacknowledged else _SYNC_SECONDS):
            self._commit()
        batch = Batch(
            frames=[frame for frame in arrival.batch.frames if self._is_new(frame)], samples=arrival.batch.samples
        )
        self._follow(batch, now)
        for observer in self._observers:
            try:
                observer(batch)
            except Exception as error:  # the recording matters more than any view of it
                with self._writing:
                    self._observers = tuple(other for other in self._observers if other is not observer)
                self._warn(f"recording goes on without an observer that failed with {error!r}")
        return batch

    def _commit(self) -> None:
        self._synced_at = time.monotonic()
        with self._disk() as writer:
            writer.sync()
        safe, self._unacknowledged = self._unacknowledged, []
        if isinstance(self._link, Connection):
            self._link.acknowledge(*safe)

    @contextmanager
    def _disk(self) -> Iterator[CaptureWriter]:
        with self._writing:
            if self._closed:
                raise InputError("the recording has ended")
            try:
                yield self._writer
            except OSError as error:
                full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
                cause = f"the disk is full ({error.strerror})" if full else f"the disk failed ({error.strerror})"
                cure = f"{'make room' if full else 'check it'} and record to the same file again"
                kept = "what was saved is whole" + ("" if self._lines else ", and the device keeps its other results")
                raise OSError(error.errno, f"{cause}; {kept}; {cure}", os.fspath(self.path)) from None

    def _is_new(self, frame: Frame) -> bool:
        if not frame.stored:
            return True
        if (key := (frame.source, frame.boot, frame.sequence, frame.time_ms)) in self._seen:
            return False
        self._seen[key] = None
        if len(self._seen) > _MOST_REMEMBERED:
            del self._seen[next(iter(self._seen))]
        return True

    def _follow(self, batch: Batch, now: float) -> None:
        status, link = self.status, self._link
        if link.fault and not status.fault:
            self._warn(f"{link.fault}; waiting for it")
        if link.reconnections > status.reconnections:
            self._warn("the port is back")
        status.fault, status.reconnections = link.fault, link.reconnections
        status._take(batch, now)
        if batch.frames or batch.samples:
            self._complain_at = math.inf
        elif now >= self._complain_at:
            self._complain_at = math.inf
            cure = "--baud" if self._lines else "--baud; a board that prints numbers needs --lines"
            self._warn(f"nothing readable has come yet; check that the device is on, and {cure}")
        if self._lines:
            status.skipped_lines, status.wrong_rate = self._lines.skipped, self._lines.wrong_rate
        elif isinstance(link, Connection):
            status.losses = link.losses
            self._ask_for_stored(link, now)

    def _ask_for_stored(self, link: Connection, now: float) -> None:
        """At the start, after an unplug or a reboot, and now and then while the device says that it holds more."""
        who, device = (link.reconnections, self.status.source, self.status.boot), self.status.device
        waited = now - self._asked_at
        due = waited >= _DOWNLOAD_SECONDS and (device is None or device.pending > 0)
        if not link.fault and (due or (who != self._asked_of and waited >= 1)):
            self._asked_at, self._asked_of = now, who
            link.submit(Download())
