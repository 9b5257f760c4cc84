"""A capture's stored results and the user's entries, as readings and events."""

from collections.abc import Iterator

import numpy as np

from wbs._core.generated.common import TRUSTED
from wbs._core.generated.link import Alarm, Alert, Vitals
from wbs._signals.kinds import Kind
from wbs._signals.recording import Signal
from wbs._signals.source import ENTERED, Logged
from wbs.link._capture._format import CuffReading, Mark
from wbs.link._messages import Message
from wbs.link._playback._survey import Boot
from wbs.link._wording import described


def timed(boot: Boot, start_ms: int) -> list[tuple[float, Message]]:
    """A dated boot's results in order, each with its seconds into the recording."""
    origin = (boot.origin_ms or 0) - start_ms
    frames = sorted(boot.frames, key=lambda frame: (frame.time_ms, frame.sequence))
    return [((origin + frame.time_ms) / 1000, frame.message) for frame in frames]


def device_readings(results: list[tuple[float, Message]]) -> list[Signal]:
    """What the device trusted. A cuff's failed measurement stays, as NaN, since a 24-hour summary counts those."""
    vitals = sorted(((time, found) for time, found in results if isinstance(found, Vitals)), key=lambda row: row[0])
    times = np.array([time for time, _ in vitals])

    def column(name: str, quality: str = "") -> np.ndarray:
        values = np.array([getattr(found, name) for _, found in vitals], np.float64)
        return np.where(np.isfinite(values) & (column(quality) >= TRUSTED if quality else True), values, np.nan)

    signals = []

    def add(name: str, kind: Kind, values: np.ndarray, unit: str, rows: np.ndarray) -> None:
        if rows.any():
            signals.append(Signal(name, kind, values[rows], unit, times=times[rows]))

    systolic, diastolic = column("systolic", "pressure_quality"), column("diastolic", "pressure_quality")
    cuffless = column("cuffless") == 1
    cuff = ~cuffless & (np.array(["cuff" in found.taken for _, found in vitals], bool) | np.isfinite(systolic))
    for prefix, rows in (("", cuff), ("cuffless ", cuffless & np.isfinite(systolic))):
        add(f"{prefix}systolic", Kind.SBP, systolic, "mmHg", rows)
        add(f"{prefix}diastolic", Kind.DBP, diastolic, "mmHg", rows)
    for flag in (Kind.MOVING, Kind.LYING):
        add(flag.value, flag, column(flag), "", cuff)
    for kind, unit, quality in (
        (Kind.HEART_RATE, "bpm", "heart_rate_quality"),
        (Kind.SPO2, "%", "spo2_quality"),
        (Kind.TEMPERATURE, "\N{DEGREE SIGN}C", ""),
    ):
        values = column(kind, quality)
        add(kind.value, kind, values, unit, np.isfinite(values))
    return signals


def device_alarms(results: list[tuple[float, Message]], end: float) -> Iterator[Logged]:
    """One boot's alarms and alerts, each until it was cleared or raised anew, or else until `end`."""
    sounding: dict[str, Logged] = {}
    for time, message in results:
        if not isinstance(message, Alarm | Alert):
            continue
        kind = f"device_{message.kind if isinstance(message, Alarm) else 'alert'}"
        if earlier := sounding.pop(kind, None):
            yield earlier._replace(end=time)
        if message.raised:
            sounding[kind] = Logged(time, max(time, end), kind, *described(message))
    yield from sounding.values()


def entered_readings(entries: list[tuple[float, Mark | CuffReading]]) -> list[Signal]:
    """The cuff readings that the user typed."""
    rows = [(time, entry.systolic, entry.diastolic) for time, entry in entries if isinstance(entry, CuffReading)]
    if not rows:
        return []
    times, *pressures = np.array(sorted(rows)).T
    named = zip(ENTERED.items(), pressures, strict=True)
    return [Signal(name, kind, values, "mmHg", times=times) for (kind, name), values in named]


def entered_events(entries: list[tuple[float, Mark | CuffReading]]) -> list[Logged]:
    """An event for each entry."""
    return [
        Logged(time, time, "mark", "", " ".join(entry.text.split()))
        if isinstance(entry, Mark)
        else Logged(time, time, "cuff_reading", "", f"{entry.systolic:g}/{entry.diastolic:g} mmHg, entered by hand")
        for time, entry in entries
    ]
