"""The database. A time is Unix milliseconds, and a missing measurement is NULL."""

from typing import Any, ClassVar

from sqlalchemy import JSON, BigInteger, ForeignKey, Identity, Index, Integer, MetaData, UniqueConstraint, false
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

PRIORITY_NAMES = {1: "low", 2: "medium", 3: "high"}  # stored as numbers, which sort


class Base(DeclarativeBase):
    """Constraints have names, so that a migration can alter them."""

    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
        }
    )
    # SQLite numbers rows only in a column of its own INTEGER, which has 64 bits.
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        int: BigInteger().with_variant(Integer, "sqlite"),
        dict[str, Any]: JSON(none_as_null=True),
    }


class Row(Base):
    """A table with a serial number."""

    __abstract__ = True
    id: Mapped[int] = mapped_column(Identity(), primary_key=True, sort_order=-1)


class User(Row):
    """A member of staff."""

    __tablename__ = "users"
    name: Mapped[str] = mapped_column(unique=True)
    role: Mapped[str]  # admin or clinician
    password_hash: Mapped[str]
    disabled: Mapped[bool] = mapped_column(default=False)


class SignIn(Row):
    """A signed-in browser or API client."""

    __tablename__ = "sign_ins"
    token_hash: Mapped[str] = mapped_column(unique=True)
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
    csrf_token: Mapped[str]
    started: Mapped[int]
    expires: Mapped[int]


class Attempt(Row):
    """A try to sign in, kept for throttling."""

    __tablename__ = "attempts"
    key: Mapped[str] = mapped_column(index=True)
    time: Mapped[int]


class AuditEntry(Row):
    """Who opened or changed what. Triggers refuse any change to it."""

    __tablename__ = "audit"
    time: Mapped[int]
    user: Mapped[str]
    action: Mapped[str]
    patient_id: Mapped[int | None] = mapped_column(index=True)
    detail: Mapped[str] = mapped_column(default="")


class Patient(Row):
    """A wearer."""

    __tablename__ = "patients"
    name: Mapped[str] = mapped_column(index=True)
    born: Mapped[str] = mapped_column(default="")  # ISO 8601 date
    contacts: Mapped[str] = mapped_column(default="")
    history: Mapped[str] = mapped_column(default="")
    medications: Mapped[str] = mapped_column(default="")
    time_zone: Mapped[str] = mapped_column(default="UTC")
    limits: Mapped[dict[str, Any] | None]  # as in a limits file; None for the defaults
    latitude: Mapped[float | None]
    longitude: Mapped[float | None]
    located: Mapped[int | None]


class Note(Row):
    """What a member of staff wrote about a patient."""

    __tablename__ = "notes"
    patient_id: Mapped[int] = mapped_column(ForeignKey("patients.id"), index=True)
    time: Mapped[int]
    user: Mapped[str]
    text: Mapped[str]


class Device(Base):
    """`id` is the pseudonym, the source of its frames."""

    __tablename__ = "devices"
    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    token_hash: Mapped[str | None] = mapped_column(unique=True)  # None once revoked
    patient_id: Mapped[int | None] = mapped_column(ForeignKey("patients.id"), index=True)  # its present wearer
    kind: Mapped[str | None]
    battery: Mapped[int | None]  # percent
    last_seen: Mapped[int | None]  # by the center's clock
    report_seconds: Mapped[int] = mapped_column(default=120)  # how often it should report
    undated: Mapped[dict[str, Any] | None]  # {"boots": [...]}: those with results whose time is estimated


class Assignment(Row):
    """A result belongs to whoever wore the device at the result's own time."""

    __tablename__ = "assignments"
    device_id: Mapped[int] = mapped_column(ForeignKey("devices.id"), index=True)
    patient_id: Mapped[int] = mapped_column(ForeignKey("patients.id"), index=True)
    start: Mapped[int]
    end: Mapped[int | None]


class FromFrame(Row):
    """What one stored frame said. The first four columns tell a repeat, also from a device that was wiped."""

    __abstract__ = True
    device_id: Mapped[int]
    boot: Mapped[int]
    sequence: Mapped[int]
    device_time: Mapped[int]  # ms since that boot
    patient_id: Mapped[int | None]  # None if nobody wore it
    time: Mapped[int]
    estimated: Mapped[bool] = mapped_column(server_default=false())  # `time` is from its arrival, for want of a clock
    wire: Mapped[bytes]  # the frame, with all that has no column


_FRAME_KEY = ("device_id", "boot", "sequence", "device_time")


class Reading(FromFrame):
    """A set of vitals. The columns hold only values that are trusted."""

    __tablename__ = "readings"
    __table_args__ = (UniqueConstraint(*_FRAME_KEY), Index(None, "patient_id", "time"))
    heart_rate: Mapped[float | None]
    spo2: Mapped[float | None]
    systolic: Mapped[float | None]
    diastolic: Mapped[float | None]
    qrs: Mapped[float | None]  # s
    qt: Mapped[float | None]
    activity: Mapped[float | None]  # g
    aerobic: Mapped[bool]
    moving: Mapped[bool]
    lying: Mapped[bool]
    cuffless: Mapped[bool]


class StripPiece(FromFrame):
    """A piece of an ECG strip. All pieces of a strip have its `time`."""

    __tablename__ = "strip_pieces"
    __table_args__ = (UniqueConstraint(*_FRAME_KEY), Index(None, "patient_id", "time"))
    lead: Mapped[int]
    first: Mapped[int]


class DeviceEvent(FromFrame):
    """Any other stored frame, such as the raising or clearing of an alarm."""

    __tablename__ = "device_events"
    __table_args__ = (UniqueConstraint(*_FRAME_KEY), Index(None, "device_id", "kind", "time"))
    kind: Mapped[str]
    raised: Mapped[bool | None]


class Alarm(Row):
    """A line on the board, until a member of staff resolves it."""

    __tablename__ = "alarms"
    __table_args__ = (Index(None, "kind", "cleared"),)
    key: Mapped[str] = mapped_column(unique=True)  # of its cause, so that no process raises it twice
    patient_id: Mapped[int | None] = mapped_column(ForeignKey("patients.id"), index=True)
    device_id: Mapped[int | None] = mapped_column(index=True)
    kind: Mapped[str]
    priority: Mapped[int]  # 1 low, 2 medium, 3 high
    reason: Mapped[str]
    time: Mapped[int]  # when it began
    received: Mapped[int]
    cleared: Mapped[int | None]  # when its cause ended
    acknowledged: Mapped[int | None]
    acknowledged_by: Mapped[str | None]
    resolved: Mapped[int | None] = mapped_column(index=True)
    resolved_by: Mapped[str | None]
    note: Mapped[str] = mapped_column(default="")
    escalation_tried: Mapped[int | None]
    escalated: Mapped[int | None]  # when the webhook took it


class Command(Row):
    """A message on its way to a device."""

    __tablename__ = "commands"
    __table_args__ = (Index(None, "device_id", "state"),)
    device_id: Mapped[int] = mapped_column(ForeignKey("devices.id"))
    patient_id: Mapped[int] = mapped_column(ForeignKey("patients.id"), index=True)
    summary: Mapped[str]
    wire: Mapped[bytes]  # the same frame every time, so that the device knows a repeat
    user: Mapped[str]
    created: Mapped[int]
    state: Mapped[str] = mapped_column(default="waiting")  # or delivered, refused, unsupported, failed, withdrawn
    answered: Mapped[int | None]


class Duty(Base):
    """Periodic work. The process that moves `due` forward does it."""

    __tablename__ = "duties"
    name: Mapped[str] = mapped_column(primary_key=True)
    due: Mapped[int]
