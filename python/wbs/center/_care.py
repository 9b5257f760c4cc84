"""What the staff can do. Each action is audited under the name `user`, and the caller commits."""

import secrets
import unicodedata
from datetime import date
from typing import Any, Literal
from zoneinfo import ZoneInfo

from sqlalchemy import func, select, update
from sqlalchemy.orm import Session

from wbs._base.errors import InputError
from wbs._base.toml import validated
from wbs.care import Limits
from wbs.care._internal import StatedLimits
from wbs.center._access._identity import audit, digest
from wbs.center._store._database import insert_new, now_ms
from wbs.center._store._tables import Alarm, Assignment, Command, Device, Note, Patient
from wbs.link import Measure, Message, SetSettings, ShowText, encode

LONGEST_NAME, LONGEST_TEXT = 200, 4000  # characters
LONGEST_MESSAGE = 160  # bytes of UTF-8, as on the wire
MOST_WAITING = 32  # commands for one device
_LARGEST_U32 = 2**32 - 1
_LIMITS = "New limits"


def enroll(db: Session, user: str, name: str, **details: str) -> Patient:
    """`details` are those of `edit`."""
    patient = Patient(**_checked_details({"name": name, **details}))
    db.add(patient)
    db.flush()
    audit(db, user, "enroll", patient.id)
    return patient


def edit(db: Session, user: str, patient: Patient, **details: str) -> None:
    """Change any of `name`, `born`, `contacts`, `history`, `medications` and `time_zone`."""
    changed = {key: text for key, text in _checked_details(details).items() if text != getattr(patient, key)}
    for key, text in changed.items():
        setattr(patient, key, text)
    audit(db, user, "edit", patient.id, ", ".join(changed))


def add_note(db: Session, user: str, patient: Patient, text: str) -> Note:
    """A note is never changed afterward."""
    note = Note(patient_id=patient.id, time=now_ms(), user=user, text=_text("The note", text, required=True))
    db.add(note)
    audit(db, user, "add note", patient.id)
    return note


def add_device(db: Session, user: str, device_id: int, report_seconds: int = 120) -> tuple[Device, str]:
    """The device and its token, of which only a hash is kept. `device_id` is the source in its frames."""
    if not 0 < device_id <= _LARGEST_U32:
        raise InputError(f"A device's number is from 1 to {_LARGEST_U32}")
    if not 0 < report_seconds <= 7 * 86400:
        raise InputError("A device reports every 1 to 604800 seconds")
    new = insert_new(db, Device).values(id=device_id, report_seconds=report_seconds)
    if db.scalar(new.returning(Device.id)) is None:
        raise InputError(f"Device {device_id} is already known")
    device = db.get_one(Device, device_id)
    return device, issue_token(db, user, device)


def issue_token(db: Session, user: str, device: Device) -> str:
    """The earlier token stops working."""
    token = f"wbs1_{secrets.token_hex(32)}"  # a later kind of token takes the next number
    device.token_hash = digest(token)
    audit(db, user, "issue token", device.patient_id, f"device {device.id}")
    return token


def revoke_token(db: Session, user: str, device: Device) -> None:
    """Shut the device out."""
    device.token_hash = None
    audit(db, user, "revoke token", device.patient_id, f"device {device.id}")


def assign(db: Session, user: str, device: Device, patient: Patient | None, start: int | None = None) -> None:
    """From `start` (now by default) the device's results are this patient's, or nobody's."""
    db.flush()
    db.refresh(device, with_for_update=True)
    if device.patient_id == (patient.id if patient else None):
        return
    start = now_ms() if start is None else start
    own = Assignment.device_id == device.id
    worn_before = db.scalar(select(Assignment.id).where(own).limit(1)) is not None
    db.execute(update(Assignment).where(own, Assignment.end.is_(None)).values(end=start))
    _withdraw(db, Command.device_id == device.id)
    if device.patient_id is not None:
        audit(db, user, "take back device", device.patient_id, f"device {device.id}")
    device.patient_id = patient.id if patient else None
    if patient:
        db.refresh(patient, with_for_update={"read": True})  # somebody may be setting its limits
        db.add(Assignment(device_id=device.id, patient_id=patient.id, start=start))
        audit(db, user, "assign device", patient.id, f"device {device.id}")
        if patient.limits or worn_before:  # or it would keep its last wearer's limits
            _queue(db, user, device, _limits_message(patient), _LIMITS)
    db.flush()


def limits_of(stated: dict[str, Any] | None) -> Limits:
    """From `Patient.limits`."""
    limits = Limits()
    if stated:
        limits._edges = validated(stated, StatedLimits).applied_to(limits._edges, "")
    return limits


def set_limits(db: Session, user: str, patient: Patient, stated: dict[str, Any] | None) -> list[Command]:
    """`stated` is like a limits file, as in `{"resting": {"pulse": {"normal": [55, 100]}}}`; None for the defaults."""
    limits_of(stated)
    _devices(db, patient)  # an upload locks its device first, and any other order could deadlock with it
    patient.limits = stated or None
    _withdraw(db, Command.patient_id == patient.id, Command.summary == _LIMITS)  # lest they arrive after these
    audit(db, user, "set limits", patient.id, str(stated or "defaults"))
    return [_queue(db, user, device, _limits_message(patient), _LIMITS) for device in _devices(db, patient)]


def request_measurement(db: Session, user: str, patient: Patient) -> list[Command]:
    """With all sensors of each of the patient's devices."""
    return _send(db, user, patient, Measure(), "Measure now", "request measurement")


def send_message(db: Session, user: str, patient: Patient, text: str, *, reminder: bool = False) -> list[Command]:
    """Text for the wearer's display, or a reminder of the medication that it names."""
    text = ("Medication: " if reminder else "") + " ".join(_text("The message", text, required=True).split())
    if (excess := len(text.encode()) - LONGEST_MESSAGE) > 0:
        raise InputError(f"The message is {excess} bytes longer than the {LONGEST_MESSAGE} that a device shows")
    return _send(db, user, patient, ShowText(text), f"“{text}”", "send message")


def acknowledge(db: Session, user: str, alarm: Alarm, note: str = "") -> None:
    """Somebody is on it. The first to say so stays on record."""
    _answer(db, user, alarm, "acknowledge", _text("The note", note))


def resolve(db: Session, user: str, alarm: Alarm, note: str) -> None:
    """Take the alarm off the board."""
    _answer(db, user, alarm, "resolve", _text("A note on what was done", note, required=True))


def _answer(db: Session, user: str, alarm: Alarm, action: Literal["acknowledge", "resolve"], note: str) -> None:
    # In one statement, since two people may answer at once.
    now = now_ms()
    values: dict[str, Any] = {
        "acknowledged": func.coalesce(Alarm.acknowledged, now),
        "acknowledged_by": func.coalesce(Alarm.acknowledged_by, user),
    }
    if action == "resolve":
        values |= {
            "resolved": func.coalesce(Alarm.resolved, now),
            "resolved_by": func.coalesce(Alarm.resolved_by, user),
        }
    if note:
        values["note"] = Alarm.note + f"{user}: {note}\n"
    db.execute(update(Alarm).where(Alarm.id == alarm.id).values(values))
    db.refresh(alarm)
    audit(db, user, action, alarm.patient_id, f"alarm {alarm.id}")


def _devices(db: Session, patient: Patient) -> list[Device]:
    """Locked, so that no command is queued behind a change of wearer."""
    return list(db.scalars(select(Device).where(Device.patient_id == patient.id).order_by(Device.id).with_for_update()))


def _send(db: Session, user: str, patient: Patient, message: Message, summary: str, action: str) -> list[Command]:
    if not (devices := _devices(db, patient)):
        raise InputError("The patient has no device; assign one first")
    for device in devices:
        waiting = select(func.count()).where(Command.device_id == device.id, Command.state == "waiting")
        if db.scalars(waiting).one() >= MOST_WAITING:
            raise InputError(f"{MOST_WAITING} commands already wait for device {device.id}")
    audit(db, user, action, patient.id)
    return [_queue(db, user, device, message, summary) for device in devices]


def _queue(db: Session, user: str, device: Device, message: Message, summary: str) -> Command:
    wire = encode(message, destination=device.id, boot=secrets.randbits(32), sequence=secrets.randbits(32))
    command = Command(
        device_id=device.id, patient_id=device.patient_id, summary=summary, wire=wire, user=user, created=now_ms()
    )
    db.add(command)
    db.flush()
    return command


def _withdraw(db: Session, *which: Any) -> None:
    db.execute(update(Command).where(Command.state == "waiting", *which).values(state="withdrawn", answered=now_ms()))


def _limits_message(patient: Patient) -> SetSettings:
    return SetSettings(limits=limits_of(patient.limits))


def _checked_details(details: dict[str, str]) -> dict[str, str]:
    checked = {
        key: _text(f"The {key.replace('_', ' ')}", text, required=key == "name") for key, text in details.items()
    }
    if len(checked.get("name", "")) > LONGEST_NAME:
        raise InputError(f"The name is longer than {LONGEST_NAME} characters")
    if born := checked.get("born"):
        try:
            checked["born"] = date.fromisoformat(born).isoformat()
        except ValueError:
            raise InputError("The date of birth is written as 1950-03-28") from None
    if "time_zone" in checked:
        checked["time_zone"] = checked["time_zone"] or "UTC"
        try:
            ZoneInfo(checked["time_zone"])
        except (KeyError, ValueError, OSError):
            raise InputError("The time zone is unknown; it is written as Europe/Zurich") from None
    return checked


def _text(what: str, text: str, *, required: bool = False) -> str:
    text = text.replace("\r\n", "\n").strip()
    if required and not text:
        raise InputError(f"{what} is missing")
    if len(text) > LONGEST_TEXT:
        raise InputError(f"{what} is longer than {LONGEST_TEXT} characters")
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in set(text) - {"\n", "\t"}):
        raise InputError(f"{what} has a control character")
    return text
