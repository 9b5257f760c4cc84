"""A line on the board for each alarm and alert that a device raised."""

from collections.abc import Iterator
from math import isfinite
from typing import Any

from sqlalchemy import Connection, Row, bindparam, select, update

from wbs import link
from wbs._core.generated.care import PARAMETERS
from wbs.center._ingest._time import SLACK_MS
from wbs.center._store._database import insert_new
from wbs.center._store._tables import PRIORITY_NAMES, Alarm, DeviceEvent
from wbs.link._internal import CLASSES, described

_PRIORITIES = {name: number for number, name in PRIORITY_NAMES.items()}
_VALUES = {
    "systolic": "systolic {:.0f} mmHg",
    "diastolic": "diastolic {:.0f} mmHg",
    "spo2": "SpO2 {:.0f} %",
    "pulse": "pulse {:.0f} bpm",
    "qrs": "QRS {:.3f} s",
}
_IDS_AT_ONCE = 1000


def alarm_kind(frame: link.Frame) -> str | None:
    """None unless the frame is an alarm or an alert. One from later firmware counts, though it cannot be read."""
    if isinstance(frame.message, link.Alarm):
        return frame.message.kind.value
    if isinstance(frame.message, link.Alert):
        return "alert"
    return "unknown_alarm" if CLASSES.get(frame.type) in (link.Alarm, link.Alert) else None


def update_board(db: Connection, device_id: int, changed: set[int], now: int) -> None:
    """After the events with these ids were stored or dated anew. What the staff did to a line is left alone."""
    for (boot, kind), since in _histories(db, sorted(changed)).items():
        new, revised = [], []
        for event, clear in _raises(db, device_id, boot, kind, since):
            if event.id in changed or (clear and clear.id in changed):
                key = f"device:{device_id}:{boot}:{event.sequence}:{event.device_time}"
                cleared = max(clear.time, event.time) if clear else None
                facts = {"patient_id": event.patient_id, "time": event.time, "cleared": cleared}
                line = {"key": key, "device_id": device_id, "kind": kind, "received": now}
                new.append(line | facts | _description(event.wire))
                revised.append(facts | {"line": key})
        if new:
            db.execute(insert_new(db, Alarm), new)
            db.execute(update(Alarm).where(Alarm.key == bindparam("line")), revised)


def _histories(db: Connection, ids: list[int]) -> dict[tuple[int, str], int]:
    """For each boot and kind of alarm among these events, a time before the boot began."""
    histories: dict[tuple[int, str], int] = {}
    for first in range(0, len(ids), _IDS_AT_ONCE):
        events = select(
            DeviceEvent.boot, DeviceEvent.kind, DeviceEvent.time, DeviceEvent.device_time, DeviceEvent.estimated
        ).where(DeviceEvent.id.in_(ids[first : first + _IDS_AT_ONCE]), DeviceEvent.raised.is_not(None))
        for boot, kind, time, device_time, estimated in db.execute(events):
            since = 0 if estimated else time - max(device_time, 0) - SLACK_MS
            histories[boot, kind] = min(since, histories.get((boot, kind), since))
    return histories


def _raises(
    db: Connection, device_id: int, boot: int, kind: str, since: int
) -> Iterator[tuple[Row[Any], Row[Any] | None]]:
    """Each with the first clear after it in the device's own order. `since` keeps out a life before a wipe."""
    history = select(DeviceEvent).where(
        DeviceEvent.device_id == device_id,
        DeviceEvent.kind == kind,
        DeviceEvent.time >= since,
        DeviceEvent.boot == boot,
    )
    clear = None
    for event in db.execute(history.order_by(DeviceEvent.sequence.desc())).all():
        if event.raised:
            yield event, clear
        else:
            clear = event


def _description(wire: bytes) -> dict[str, Any]:
    message = link.Decoder().push(wire).frames[0].message
    if not isinstance(message, link.Alarm | link.Alert):
        return {"priority": _PRIORITIES["high"], "reason": "an alarm that this release cannot read; check the wearer"}
    priority, reason = described(message)
    if isinstance(message, link.Alert):
        values = [
            _VALUES[name].format(value) if isfinite(value) else name
            for name, value in zip(PARAMETERS, message.values, strict=True)
            if name in message.parameters
        ]
        about = ", ".join((*values, *message.patterns))
        reason = ": ".join(filter(None, (message.cause, about))).replace("_", " ")
    return {"priority": _PRIORITIES[priority], "reason": reason}
