"""Frames from a device, and commands to it, over a port."""

import math
import os
import secrets
import threading
import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Self

from wbs._base.errors import InputError
from wbs._core.generated.link import Answer, CurrentSettings, GetSettings, SetClock
from wbs.link._codec import Batch, Decoder, Frame, Losses, SampleRun, encode
from wbs.link._messages import Command
from wbs.link._port import USUAL_BAUD, Port

ANSWER_SECONDS = 10.0
_RETRY_SECONDS = 0.5
_CLOCK_SECONDS = 2.0  # frames without a clock are still on their way after it is set
_SLICE_SECONDS = 0.05  # how long a command from another thread may wait
_MOST_HELD = 4096  # arrivals that wait while commands are awaited


@dataclass(frozen=True, slots=True, kw_only=True)
class Arrival:
    """Bytes as they came, what they completed, and when, in Unix milliseconds. Both may be empty."""

    raw: bytes
    batch: Batch
    unix_ms: int


@dataclass
class _Pending:
    message: Command
    destination: int
    answer: Future[Answer]
    since: float
    timeout: float
    due: float = -math.inf


def connect(port: str | os.PathLike[str], *, baud: int = USUAL_BAUD, set_clock: bool = True) -> "Connection":
    """Open a serial port or a pyserial URL, for use in a `with`.

    With `set_clock`, a device that does not know the time is told it. Raises `InputError`, with the cause and the cure,
    for a port that is busy, missing or forbidden. After that, an unplugged port is opened again when it returns.
    """
    return Connection(Port(port, baud), set_clock=set_clock)


class Connection:
    """From `connect`. Iterating gives each `Frame` and `SampleRun`, without end.

    Nothing happens in the background: one thread iterates or calls `receive`, `send` or `settings`. Any thread may
    `submit` and `acknowledge`.
    """

    def __init__(self, port: Port, *, set_clock: bool = True) -> None:
        self._port, self._decoder = port, Decoder()
        self._boot, self._sequence = secrets.randbits(32), 0
        self._pending: dict[int, _Pending] = {}
        self._lock = threading.Lock()
        self._held: deque[Arrival] = deque(maxlen=_MOST_HELD)
        self._unread: deque[Frame | SampleRun] = deque()
        self._clock_due = -math.inf if set_clock else math.inf
        self._settings: CurrentSettings | None = None

    @property
    def fault(self) -> str:
        """Why the port is away, or empty while it is there."""
        return self._port.fault

    @property
    def reconnections(self) -> int:
        """How often the port has come back."""
        return self._port.reconnections

    @property
    def losses(self) -> Losses:
        """Frames that were damaged or missed."""
        return self._decoder.losses

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __iter__(self) -> Iterator[Frame | SampleRun]:
        while True:
            while self._unread:
                yield self._unread.popleft()
            batch = self.receive().batch
            self._unread.extend((*batch.frames, *batch.samples))

    def receive(self, timeout: float = 1.0) -> Arrival:
        """What has come, as soon as there is any; an empty arrival after `timeout` seconds."""
        if self._held:
            return self._held.popleft()
        deadline = time.monotonic() + timeout
        while True:
            arrival = self._exchange(min(deadline - time.monotonic(), _SLICE_SECONDS))
            if arrival.raw or time.monotonic() >= deadline:
                return arrival

    def acknowledge(self, *frames: Frame) -> None:
        """Let the device erase those of these frames that are stored ones. Keep them safe first."""
        if data := b"".join(frame.acknowledgment() for frame in frames if frame.stored):
            self._port.write(data)

    def submit(self, command: Command, *, timeout: float = ANSWER_SECONDS, destination: int = 0) -> Future[Answer]:
        """Have a command sent, and repeated, while this connection is read. It takes effect at most once.

        The future gives the answer, whatever its outcome, or raises `TimeoutError`.
        """
        if not isinstance(command, Command):
            raise TypeError(f"{type(command).__name__} is not a command that a device answers")
        encode(command, destination=destination)  # so that a bad value fails here, and not in the reading thread
        answer: Future[Answer] = Future()
        answer.set_running_or_notify_cancel()  # what may be on the wire cannot be canceled
        with self._lock:
            self._sequence += 1
            self._pending[self._sequence] = _Pending(command, destination, answer, time.monotonic(), timeout)
        return answer

    def send(self, command: Command, *, timeout: float = ANSWER_SECONDS) -> None:
        """Return once the device has done a command. What arrives meanwhile is kept for reading.

        Raises `InputError` if the device declines, and then nothing has changed; or `TimeoutError`.
        """
        answer = self.submit(command, timeout=timeout)
        while not answer.done():
            if (arrival := self._exchange(_SLICE_SECONDS)).raw:
                self._held.append(arrival)
        check(answer.result(), command)

    def settings(self, *, timeout: float = ANSWER_SECONDS) -> CurrentSettings:
        """Ask the device for its settings."""
        deadline = time.monotonic() + timeout
        self._settings = None
        while (settings := self._settings) is None:  # the answer can come though the settings were lost
            if (left := deadline - time.monotonic()) <= 0:
                raise self._silence()
            self.send(GetSettings(), timeout=left)
        return settings

    def close(self) -> None:
        """Free the port. Commands that still await an answer raise `ConnectionError`."""
        self._port.close()
        with self._lock:
            abandoned, self._pending = self._pending, {}
        for pending in abandoned.values():
            pending.answer.set_exception(ConnectionError(f"{self._port.name} was closed before the device answered"))

    def _relay(self, wire: bytes) -> None:
        """Send another host's frame as it is."""
        self._port.write(wire)

    def _exchange(self, timeout: float) -> Arrival:
        with self._lock:
            waiting = dict(self._pending)
        for sequence, pending in waiting.items():
            self._repeat(sequence, pending)
        raw = self._port.read(timeout)
        arrival = Arrival(raw=raw, batch=self._decoder.push(raw), unix_ms=time.time_ns() // 1_000_000)
        for frame in arrival.batch.frames:
            if isinstance(frame.message, CurrentSettings):
                self._settings = frame.message
            elif isinstance(frame.message, Answer) and frame.message.boot == self._boot:
                self._settle(frame.message.sequence, frame.message)
        for sequence, pending in waiting.items():
            if time.monotonic() >= pending.since + pending.timeout:
                self._settle(sequence, self._silence())
        self._mind_clock(arrival)
        return arrival

    def _repeat(self, sequence: int, pending: _Pending) -> None:
        if (now := time.monotonic()) < pending.due:
            return
        pending.due, message = now + _RETRY_SECONDS, pending.message
        if isinstance(message, SetClock):  # a repetition must not set a time that has passed
            message = SetClock(message.now + round(1000 * (now - pending.since)))
        self._port.write(encode(message, destination=pending.destination, boot=self._boot, sequence=sequence))

    def _settle(self, sequence: int, result: Answer | TimeoutError) -> None:
        with self._lock:
            pending = self._pending.pop(sequence, None)
        if pending and isinstance(result, Answer):
            pending.answer.set_result(result)
        elif pending and isinstance(result, TimeoutError):
            pending.answer.set_exception(result)

    def _mind_clock(self, arrival: Arrival) -> None:
        # Stored frames may be from an earlier boot. A lost command needs no retry, since the next frame asks again.
        clocks = [frame.clock_ms for frame in arrival.batch.frames if not frame.stored][-1:]
        clocks += [run.clock_ms for run in arrival.batch.samples[-1:]]
        if clocks and not any(clocks) and time.monotonic() >= self._clock_due:
            self._clock_due = time.monotonic() + _CLOCK_SECONDS
            self._port.write(encode(SetClock(arrival.unix_ms), boot=self._boot))

    def _silence(self) -> TimeoutError:
        cause = self.fault or "check that it is on, that it runs wbs's firmware, and the baud rate"
        if self.losses.unknown_version and not self.fault:
            cause = "it speaks a later version of the protocol, so upgrade wbs"
        return TimeoutError(f"the device at {self._port.name} does not answer; {cause}")


def check(answer: Answer, command: Command) -> None:
    """Raise `InputError` unless the command was done."""
    name = type(command).__name__
    causes = {
        "refused": f"the device refused {f'the setting {answer.refused}' if answer.refused else name}",
        "unsupported": f"this device does not support {name}",
        "storage_fault": "the device could not write to its storage",
    }
    if answer.outcome != "done":
        raise InputError(f"{causes[answer.outcome]}; nothing has changed")
