"""When a result was measured, and who wore the device then."""

from typing import NamedTuple

from sqlalchemy import Connection, bindparam, select

from wbs.center._store._tables import Assignment
from wbs.link import Frame

SLACK_MS = 5 * 60_000  # how far a device's clock may be ahead of the center's
_EARLIEST_MS = 1_577_836_800_000  # 2020

_ASSIGNMENTS = (
    select(Assignment.patient_id, Assignment.start, Assignment.end)
    .where(Assignment.device_id == bindparam("device"))
    .order_by(Assignment.id.desc())
)


class Placement(NamedTuple):
    """Columns of `FromFrame`."""

    time: int
    patient_id: int | None
    estimated: bool


class Timeline:
    """What one upload tells about its boots. `clocks` has the start of each that has a credible clock."""

    def __init__(self, db: Connection, device_id: int, frames: list[Frame], now: int) -> None:
        self._now = now
        self._assignments = db.execute(_ASSIGNMENTS, {"device": device_id}).all()
        in_order = sorted(frames, key=lambda frame: frame.time_ms)
        self.clocks = {each.boot: each.clock_ms for each in in_order if self._credible(each.clock_ms, each.time_ms)}
        self._latest = {frame.boot: frame.time_ms for frame in in_order}
        self._running = {frame.boot for frame in frames if not frame.stored}

    def _credible(self, clock: int, device_time: int) -> bool:
        return clock >= _EARLIEST_MS and _EARLIEST_MS <= clock + device_time <= self._now + SLACK_MS

    def wearer(self, time: int) -> int | None:
        """The patient who had the device."""
        worn = (who for who, start, end in self._assignments if start <= time and (end is None or time < end))
        return next(worn, None)

    def place(self, frame: Frame, *, alarming: bool) -> Placement:
        """By its own clock, or another of its boot, or else as if its boot's last frame had been made just now."""
        for clock in (frame.clock_ms, self.clocks.get(frame.boot, 0)):
            if self._credible(clock, frame.time_ms):
                return Placement(clock + frame.time_ms, self.wearer(clock + frame.time_ms), False)
        time = self._now - (self._latest[frame.boot] - frame.time_ms)
        if time < _EARLIEST_MS:
            time = self._now
        # Without a live frame it may be of any age, and so be an earlier wearer's. An alarm still needs a name.
        doubtful = frame.boot not in self._running and len({who for who, _, _ in self._assignments}) > 1
        return Placement(time, None if doubtful and not alarming else self.wearer(time), True)
