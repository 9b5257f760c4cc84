"""A short visit to a device: change it, read it back, and fetch what it has stored."""

import time
from collections.abc import Callable
from datetime import UTC, datetime

from wbs._base.errors import InputError
from wbs._core.generated.link import Answer, CalibrateUpright, DeviceStatus, Download, GetSettings, Measure, SetClock
from wbs.link._capture._frames import Repeats
from wbs.link._capture._writer import CaptureWriter
from wbs.link._codec import Frame
from wbs.link._connection import Connection, check
from wbs.link._messages import Command, SetSettings
from wbs.link._settings_file import holds

_TIME_TO_STAND_MS = 31_000  # the device gives up after 30 s
_ASK_SECONDS = 0.5  # between questions to a device that is at work
_STUCK_SECONDS = 60.0

# For a refused setting: its name in the file, and what a device asks of it.
_RULES = {
    "duty": "schedule: a length is 10 s or more; a period is 0, or at least its length, and 300 s for the cuff",
    "cuff_interval_seconds": "cuff_interval_seconds: it is 0, or 300 or more",
    "upright": "calibration.upright: it is from 0.5 to 1.5 g long, or all 0",
    "cuffless": "calibration.cuffless: `wbs calibrate` writes a profile that --profile takes",
    "spo2_curve": "calibration.spo2_curve: SpO2 must fall as the ratio rises, as with [110, -25, 0, 0]",
}


class Visit:
    """With a capture, all that arrives goes into it, and stored frames are acknowledged once they are on the disk.

    The connection must be new, or the capture could lack the start of a frame that is then acknowledged.
    """

    def __init__(self, connection: Connection, capture: CaptureWriter | None = None) -> None:
        self._connection, self._capture = connection, capture
        self._repeats = Repeats()
        self._latest: Frame | None = None  # of the live ones
        self._status: DeviceStatus | None = None
        self.saved = 0  # stored frames, without their copies

    def change(self, change: SetSettings) -> None:
        """All of it or none, and read back."""
        answer = self._ask(change)
        if answer.refused in _RULES:
            raise InputError(f"the device refused {_RULES[answer.refused]}. Nothing has changed")
        check(answer, change)
        if not holds(self._connection.settings(), change):
            raise InputError("the device took the settings but reads back others; see `wbs configure PORT`")

    def clock(self) -> datetime | None:
        """The device's time now, if it has one."""
        unix_ms = self._present().unix_ms
        try:
            return None if unix_ms is None else datetime.fromtimestamp(unix_ms / 1000, UTC).astimezone()
        except (ValueError, OverflowError, OSError):  # the wire holds years that no calendar does
            return None

    def set_clock(self, moment: datetime | None = None) -> None:
        """By default to this computer's."""
        self._do(SetClock(round(1000 * (moment.timestamp() if moment else time.time()))))

    def measure(self) -> None:
        """Start a measurement with every sensor that the device has."""
        self._do(Measure())

    def calibrate_upright(self, started: Callable[[], None]) -> None:
        """Return once the wearer has stood still."""
        before = self._connection.settings().upright
        self._do(CalibrateUpright())
        started()
        start = self._present()
        while True:
            now = self._present()
            if self._connection.settings().upright != before:
                return
            if now.boot != start.boot or now.time_ms > start.time_ms + _TIME_TO_STAND_MS:
                raise InputError("the wearer did not stand still for 3 s in time; upright is as it was")
            time.sleep(_ASK_SECONDS)

    def download(self, report: Callable[[float], None]) -> DeviceStatus:
        """Return the status that says that nothing is left. `report` gets the share done."""
        self._do(Download())
        asked = moved = time.monotonic()
        saved, most = self.saved, 1
        self._status = None
        while not (status := self._take()) or status.pending:
            now, most = time.monotonic(), max(most, status.pending if status else 0)
            if self.saved > saved:
                saved, asked, moved = self.saved, now, now
                report(min(saved / most, 1) if status else 0)
            elif now > moved + _STUCK_SECONDS:
                raise InputError(f"the download stopped after {saved} results, which are safe; check the cable")
            elif now > asked + _ASK_SECONDS:  # a frame or its acknowledgment was lost, and the device would wait
                self._do(Download())
                asked = time.monotonic()
        return status

    def _present(self) -> Frame:
        self._do(GetSettings())
        assert self._latest  # the answer, at least
        return self._latest

    def _do(self, command: Command) -> None:
        check(self._ask(command), command)

    def _ask(self, command: Command) -> Answer:
        answer = self._connection.submit(command)
        while not answer.done():
            self._take()
        return answer.result()

    def _take(self) -> DeviceStatus | None:
        """Deal with the next arrival, and return the newest status."""
        arrival = self._connection.receive(0.1)
        frames = arrival.batch.frames
        for frame in frames:
            if not frame.stored:
                self._latest = frame
                self._status = frame.message if isinstance(frame.message, DeviceStatus) else self._status
        if self._capture:
            self._capture.append(arrival.raw, arrival.unix_ms)
            if stored := [frame for frame in frames if frame.stored]:
                self._capture.sync()
                self._connection.acknowledge(*stored)
                self.saved += sum(map(self._repeats.is_new, stored))
        return self._status
