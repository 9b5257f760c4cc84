"""A start and a time zone that the user gives, for a file that lacks them."""

import re
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from wbs._base.errors import InputError
from wbs._signals.recording import Signal
from wbs._signals.source import Source

_YEARS = range(1000, 9999)


@dataclass(frozen=True)
class Clock:
    """None leaves it to the file."""

    start: datetime | None = None
    zone: tzinfo | None = None

    @classmethod
    def parse(cls, start: str | None, zone: str | None) -> "Clock":
        """From the options `--start` and `--time-zone`."""
        return cls(None if start is None else _start(start), None if zone is None else _zone(zone))

    def applied(self, source: Source) -> Source:
        """A start without a zone is taken as that zone's local time, and one with a zone is converted."""
        start, readings = self.start or source.start, source.readings
        if self.zone and start is None:
            raise InputError("--time-zone needs a clock, and the file has none; give --start too")
        if self.zone and start:
            is_diary = start.tzinfo is None and self.start is None and not source.channels
            start = start.astimezone(self.zone) if start.tzinfo else start.replace(tzinfo=self.zone)
            readings = [_elapsed(signal, start) for signal in readings] if is_diary else readings
        return replace(source, start=start, readings=readings)


def _elapsed(signal: Signal, start: datetime) -> Signal:
    """A diary's times were read off the wall, where an hour comes and goes with daylight saving."""
    assert signal.times is not None
    moments = [(start + timedelta(seconds=time)).astimezone(UTC) for time in signal.times.tolist()]
    return replace(signal, times=np.array([(moment - start.astimezone(UTC)).total_seconds() for moment in moments]))


def _start(text: str) -> datetime:
    try:
        if (start := datetime.fromisoformat(text)).year in _YEARS and ":" in text:
            return start
    except ValueError:
        pass
    raise InputError(f"--start takes a date and a time, as in 2025-03-01T22:00:00+01:00, not {text!r}")


def _zone(text: str) -> tzinfo | None:
    try:
        if re.fullmatch(r"Z|[+-]\d\d:?\d\d", text):
            return datetime.strptime(text, "%z").tzinfo
        return UTC if text.upper() == "UTC" else ZoneInfo(text)
    except (ValueError, KeyError, OSError):
        raise InputError(f"--time-zone takes a name like Europe/Paris, or UTC or +01:00, not {text!r}") from None
