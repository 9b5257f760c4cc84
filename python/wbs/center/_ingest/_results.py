"""Stored frames into rows, each only once and in whatever order they come."""

from collections import defaultdict
from math import isfinite
from typing import Any

from sqlalchemy import Connection, bindparam, select, update

from wbs._core.generated.common import TRUSTED
from wbs.center._ingest._alarms import alarm_kind, update_board
from wbs.center._ingest._time import SLACK_MS, Placement, Timeline
from wbs.center._store._database import insert_new
from wbs.center._store._tables import DeviceEvent, FromFrame, Reading, StripPiece
from wbs.link import Alarm, Alert, EcgStrip, Frame, Vitals
from wbs.link._internal import ClockChanged

_STRIP_FRAMES = 4096  # the pieces of a strip are no further apart in the sequence


def store_results(db: Connection, device_id: int, frames: list[Frame], undated: set[int], now: int) -> set[int]:
    """`undated` are the boots that have results with an estimated time. Returns them as they are afterward."""
    stored = [frame for frame in frames if frame.stored]
    if not stored and not undated:
        return undated
    timeline = Timeline(db, device_id, frames, now)
    redated = undated & timeline.clocks.keys()
    events = [event for boot in redated for event in _redate(db, device_id, boot, timeline)]
    rows: dict[type[FromFrame], list[dict[str, Any]]] = defaultdict(list)
    strips: dict[tuple[int, int], Placement] = {}
    undated = undated - redated
    for frame in stored:
        table, columns = _columns(frame)
        placement = timeline.place(frame, alarming=columns.get("raised") is not None)
        if table is StripPiece:
            if (strip := (frame.boot, frame.time_ms)) not in strips:
                strips[strip] = _placement_of_strip(db, frame) or placement
            placement = strips[strip]
        if placement.estimated:
            undated.add(frame.boot)
        key = {"device_id": device_id, "boot": frame.boot, "sequence": frame.sequence, "device_time": frame.time_ms}
        rows[table].append(key | placement._asdict() | columns | {"wire": bytes(frame)})
    for table, new in rows.items():
        if table is DeviceEvent:
            events += db.scalars(insert_new(db, table).returning(table.id), new)
        else:
            db.execute(insert_new(db, table), new)
    if events:
        update_board(db, device_id, set(events), now)
    return undated


def _columns(frame: Frame) -> tuple[type[FromFrame], dict[str, Any]]:
    message = frame.message
    if isinstance(message, Vitals):
        return Reading, {
            "heart_rate": _trusted(message.heart_rate, message.heart_rate_quality),
            "spo2": _trusted(message.spo2, message.spo2_quality),
            "systolic": _trusted(message.systolic, message.pressure_quality),
            "diastolic": _trusted(message.diastolic, message.pressure_quality),
            **{name: _trusted(getattr(message, name)) for name in ("qrs", "qt", "activity")},
            **{name: getattr(message, name) for name in ("aerobic", "moving", "lying", "cuffless")},
        }
    if isinstance(message, EcgStrip):
        return StripPiece, {"lead": message.lead, "first": message.first}
    if kind := alarm_kind(frame):
        return DeviceEvent, {"kind": kind, "raised": message.raised if isinstance(message, Alarm | Alert) else True}
    kind = "clock_changed" if isinstance(message, ClockChanged) else f"type_{frame.type}"
    return DeviceEvent, {"kind": kind, "raised": None}


def _trusted(value: float, quality: float = 1) -> float | None:
    return float(f"{value:.6g}") if quality >= TRUSTED and isfinite(value) else None  # the digits that an f32 has


def _placement_of_strip(db: Connection, frame: Frame) -> Placement | None:
    """That of a piece which came earlier, since the clock may have changed between two pieces."""
    piece = select(StripPiece.time, StripPiece.patient_id, StripPiece.estimated).where(
        StripPiece.device_id == frame.source,
        StripPiece.boot == frame.boot,
        StripPiece.sequence.between(frame.sequence - _STRIP_FRAMES, frame.sequence + _STRIP_FRAMES),
        StripPiece.device_time == frame.time_ms,
    )
    found = db.execute(piece.limit(1)).first()
    return Placement(*found) if found else None


def _redate(db: Connection, device_id: int, boot: int, timeline: Timeline) -> list[int]:
    """Replace estimates by a clock that came later, unless by it a result arrived before it was measured.

    Returns the events that have changed.
    """
    clock = timeline.clocks[boot]
    changed: dict[type[FromFrame], list[int]] = {}
    for table in (Reading, StripPiece, DeviceEvent):
        by_clock = table.device_time + clock
        estimates = select(table.id, by_clock).where(
            table.device_id == device_id, table.boot == boot, table.estimated, by_clock <= table.time + SLACK_MS
        )
        rows = [
            {"row": row, **Placement(time, timeline.wearer(time), False)._asdict()}
            for row, time in db.execute(estimates)
        ]
        if rows:
            db.execute(update(table).where(table.id == bindparam("row")), rows)
        changed[table] = [row["row"] for row in rows]
    return changed[DeviceEvent]
