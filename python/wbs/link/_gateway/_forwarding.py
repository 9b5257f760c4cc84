"""Between a recorder and a monitoring center: stored frames go up, and commands come down."""

import logging
import math
import threading
import time
from collections.abc import Callable
from typing import Self

from wbs._base.errors import InputError
from wbs._core.generated.link import Answer, DeviceStatus
from wbs.link._codec import Batch, Decoder, Frame
from wbs.link._gateway._backlog import Backlog
from wbs.link._gateway._uplink import Uplink, UplinkError
from wbs.link._recorder import Recorder

_POLL_SECONDS = 10.0  # between requests while there is nothing to send
_LOOK_SECONDS = 0.2  # between looks at the capture
_FIRST_RETRY_SECONDS, _LAST_RETRY_SECONDS = 1.0, 30.0
_REMIND_SECONDS = 600.0
_SAVE_SECONDS = 60.0  # while nothing is sent, to spare a memory card
_CLOSE_SECONDS = 5.0
_REPEAT_SECONDS = 0.5
_STALE_SECONDS = 60.0  # without word from the center, a command may have been withdrawn
_ACKNOWLEDGE = 64  # the types above it are commands. This one erases, which is for the recorder alone to allow


class _Exchange:
    """What the recording thread and the gateway's hand to each other. The lock is never held across I/O."""

    def __init__(self, write: Callable[[bytes], None]) -> None:
        self._write, self._lock = write, threading.Lock()
        self.device = 0
        self._status: Frame | None = None
        self._commands: dict[tuple[int, int], bytes] = {}
        self._answers: dict[tuple[int, int], Frame] = {}
        self._repeat_at = self._stale_at = -math.inf

    def observe(self, batch: Batch) -> None:
        now = time.monotonic()
        with self._lock:
            for frame in batch.frames:
                if frame.type < _ACKNOWLEDGE and frame.source != self.device:
                    self.device, self._status, self._commands, self._answers = frame.source, None, {}, {}
                if isinstance(message := frame.message, DeviceStatus):
                    self._status = frame
                elif isinstance(message, Answer) and self._commands.pop((message.boot, message.sequence), b""):
                    self._answers[message.boot, message.sequence], self._repeat_at = frame, now
            if not (self._commands and self._repeat_at <= now < self._stale_at):
                return
            # One at a time, or a command that was lost on the wire could undo a later one.
            self._repeat_at, wire = now + _REPEAT_SECONDS, next(iter(self._commands.values()))
        self._write(wire)

    def take(self) -> list[Frame]:
        """The answers so far, and the status if it is new: an old one would make a silent device seem alive."""
        with self._lock:
            status, self._status = self._status, None
            return [*self._answers.values(), *([status] if status else [])]

    def has_answers(self) -> bool:
        return bool(self._answers)

    def settle(self, sent: list[Frame], reply: bytes) -> None:
        frames = Decoder().push(reply).frames
        with self._lock:
            self._answers = {key: frame for key, frame in self._answers.items() if frame not in sent}
            self._commands = {
                key: bytes(frame)
                for frame in frames
                if frame.type > _ACKNOWLEDGE
                and frame.destination in (0, self.device)
                and (key := (frame.boot, frame.sequence)) not in self._answers
            }
            self._stale_at = time.monotonic() + _STALE_SECONDS


class Gateway:
    """Forwards within a `with`, in a thread of its own. It reads the capture, so the recording never waits for it."""

    def __init__(
        self,
        recorder: Recorder,
        uplink: Uplink,
        *,
        warn: Callable[[str], None] | None = None,
        poll_seconds: float = _POLL_SECONDS,
    ) -> None:
        self._uplink, self._poll_seconds = uplink, poll_seconds
        self._warn = warn or logging.getLogger("wbs").warning
        self._backlog = Backlog(recorder.path, uplink.url, self._warn)
        self._exchange = _Exchange(recorder._relay)
        recorder.observe(self._exchange.observe)
        self.sent = 0  # stored frames that the center has taken
        self.fault = ""  # why the latest request failed
        self._heard = 0
        self._drained = self._cannot_save = False
        self._due = self._remind_at = self._save_at = -math.inf
        self._retry_seconds, self._alarms_tried = _FIRST_RETRY_SECONDS, 0
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="gateway", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        self._thread.join(_CLOSE_SECONDS)
        if not self._drained:
            self._warn("the center may lack some results; record to the same capture again to send them")

    def __str__(self) -> str:
        return "center NOT REACHED" if self.fault else f"{self.sent:,} sent"

    def _run(self) -> None:
        while True:
            last = self._closing.is_set()
            try:
                if self._step(last):
                    continue
            except (UplinkError, InputError) as error:
                self._fail(str(error))
            except Exception as error:  # forwarding must not end unnoticed
                self._fail(f"forwarding failed ({error})")
            if last:
                return
            self._closing.wait(_LOOK_SECONDS)

    def _step(self, last: bool) -> bool:
        """Make a request if one is due. True if more may wait."""
        backlog, exchange = self._backlog, self._exchange
        if exchange.device != self._heard:  # its commands may be waiting
            self._heard, self._due = exchange.device, -math.inf
        backlog.follow(exchange.device or backlog.device)
        lane = backlog.next_lane()
        if self.fault:  # a new alarm does not wait for the next retry
            news = len(backlog.alarms.frames) > self._alarms_tried or (last and bool(lane.frames))
        else:
            news = bool(lane.frames) or exchange.has_answers()
        if not news and (last or time.monotonic() < self._due):
            self._drained = last and backlog.is_empty()
            self._save(at_once=last)
            return False
        self._alarms_tried = len(backlog.alarms.frames)
        live = exchange.take()
        exchange.settle(live, self._uplink.post(backlog.wire(lane) + b"".join(map(bytes, live))))
        count, self._alarms_tried = len(lane.frames), 0
        lane.frames.clear()
        self._save(at_once=count > 0)
        self.sent += count
        if self.fault:
            self._warn("the center is reached again")
        self.fault, self._retry_seconds = "", _FIRST_RETRY_SECONDS
        self._due = time.monotonic() + max(self._poll_seconds, self._uplink.poll_seconds)
        return count > 0 or last

    def _fail(self, cause: str) -> None:
        now = time.monotonic()
        if cause != self.fault or now >= self._remind_at:
            self._remind_at = now + _REMIND_SECONDS
            self._warn(f"{cause}. Alarms and results wait in the capture")
        self.fault, self._due = cause, now + self._retry_seconds
        self._retry_seconds = min(2 * self._retry_seconds, _LAST_RETRY_SECONDS)

    def _save(self, *, at_once: bool) -> None:
        if not at_once and time.monotonic() < self._save_at:
            return
        self._save_at = time.monotonic() + _SAVE_SECONDS
        try:
            self._backlog.save()
            self._cannot_save = False
        except OSError as error:  # alarms matter more than the place, whose loss only costs repeats
            if not self._cannot_save:
                self._warn(f"the gateway cannot save its place ({error.strerror}), and forwards all the same")
            self._cannot_save = True
