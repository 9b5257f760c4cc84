"""The API's bodies. Only the fields named here leave the center."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from wbs.center._api._common import Time, outside_calibration
from wbs.center._store._tables import PRIORITY_NAMES

_Number = Annotated[int, Field(ge=0, lt=2**63)]


class _Request(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class Details(_Request):
    """What is left out stays as it is. Enrolling needs the name."""

    name: str = ""
    born: str = Field("", examples=["1950-03-28"])
    contacts: str = ""
    history: str = ""
    medications: str = ""
    time_zone: str = Field("UTC", examples=["Europe/Zurich"])


class NewNote(_Request):
    """A note on a patient."""

    text: str


class NewMessage(_Request):
    """For the wearer's display. A reminder's text names the medication."""

    text: str
    reminder: bool = False


class AlarmNote(_Request):
    """Resolving needs a note."""

    note: str = ""


class NewDevice(_Request):
    """`id` is the source in the device's frames."""

    id: int
    report_seconds: int = 120


class Wearer(_Request):
    """Null takes the device back."""

    patient_id: _Number | None


class PatientName(BaseModel):
    """A patient in a list."""

    id: int
    name: str
    born: str


class Patient(PatientName):
    """A patient's record."""

    contacts: str
    history: str
    medications: str
    time_zone: str
    latitude: float | None
    longitude: float | None
    located: Time | None


class Limits(BaseModel):
    """Both are by set, parameter and zone, as in a limits file."""

    stated: dict[str, Any]
    effective: dict[str, dict[str, dict[str, tuple[float, float]]]]


class Reading(BaseModel):
    """A value is null if it was not measured or is not trusted."""

    id: int
    device_id: int
    time: Time
    estimated: bool = Field(description="The device's clock could not be used, so the time is an estimate.")
    heart_rate: float | None = Field(description="per minute")
    spo2: float | None = Field(description="percent")
    systolic: float | None = Field(description="mmHg")
    diastolic: float | None = Field(description="mmHg")
    qrs: float | None = Field(description="seconds")
    qt: float | None = Field(description="seconds")
    activity: float | None = Field(description="g")
    aerobic: bool
    moving: bool
    lying: bool
    cuffless: bool
    outside: Annotated[bool, BeforeValidator(outside_calibration)] = Field(
        validation_alias="wire", description="The cuffless pressure lies outside its calibrated range."
    )


class Note(BaseModel):
    """What a member of staff wrote."""

    id: int
    time: Time
    user: str
    text: str


class Command(BaseModel):
    """A message to a device."""

    id: int
    device_id: int
    summary: str
    user: str
    created: Time
    state: Literal["waiting", "delivered", "refused", "unsupported", "failed", "withdrawn"]
    answered: Time | None


class Queued(BaseModel):
    """A command for each of the patient's devices."""

    commands: list[Command]


class Alarm(BaseModel):
    """It is on the board until it is resolved."""

    id: int
    patient_id: int | None
    device_id: int | None
    kind: str
    priority: Annotated[
        Literal["low", "medium", "high"], BeforeValidator(lambda level: PRIORITY_NAMES.get(level, level))
    ]
    reason: str
    time: Time
    received: Time
    cleared: Time | None = Field(description="When its cause ended.")
    acknowledged: Time | None
    acknowledged_by: str | None
    resolved: Time | None
    resolved_by: str | None
    note: str
    escalated: Time | None


class Device(BaseModel):
    """`id` is its pseudonym."""

    id: int
    patient_id: int | None
    kind: str | None
    battery: int | None = Field(description="percent")
    last_seen: Time | None
    report_seconds: int


class DeviceToken(BaseModel):
    """Shown only this once."""

    id: int
    token: str


class AuditEntry(BaseModel):
    """Who opened or changed what."""

    id: int
    time: Time
    user: str
    action: str
    patient_id: int | None
    detail: str
