"""Vital signs as FHIR R4 Observations, after its vital signs profiles."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

__all__ = ["BREATHING", "CATEGORIES", "HEART_RATE", "LOINC", "PRESSURE", "SPO2", "Resource", "Sign", "vital_sign"]

LOINC = "http://loinc.org"
CATEGORIES = "http://terminology.hl7.org/CodeSystem/observation-category"
_ABSENT = "http://terminology.hl7.org/CodeSystem/data-absent-reason"

Resource = dict[str, Any]


class Sign(NamedTuple):
    """A kind of Observation. With several columns it is a panel."""

    profile: str
    text: str
    codes: tuple[str, ...]
    unit: str  # UCUM
    columns: tuple[str, ...]


HEART_RATE = Sign("heartrate", "Heart rate", ("8867-4",), "/min", ("heart_rate",))
SPO2 = Sign("oxygensat", "Oxygen saturation by pulse oximetry", ("2708-6", "59408-5"), "%", ("spo2",))
PRESSURE = Sign("bp", "Blood pressure", ("85354-9",), "mm[Hg]", ("systolic", "diastolic"))
BREATHING = Sign("resprate", "Respiratory rate", ("9279-1",), "/min", ("respiration",))
_COMPONENT_CODES = {"systolic": "8480-6", "diastolic": "8462-4"}


def vital_sign(
    sign: Sign, values: Sequence[float | None], subject: str, start: datetime, end: datetime | None = None
) -> Resource:
    """An Observation with a value for each of the sign's columns, at a time or over a period. Times need a zone."""
    first, last = (time and _date_time(time) for time in (start, end))
    resource: Resource = {
        "resourceType": "Observation",
        "meta": {"profile": [f"http://hl7.org/fhir/StructureDefinition/{sign.profile}"]},
        "status": "final",
        "category": [_concept("Vital Signs", CATEGORIES, "vital-signs")],
        "code": _concept(sign.text, LOINC, *sign.codes),
        "subject": {"reference": subject},
        **({"effectivePeriod": {"start": first, "end": last}} if end else {"effectiveDateTime": first}),
    }
    if len(values) == 1:
        return resource | _value(values[0], sign.unit)
    resource["component"] = [
        {"code": _concept(f"{name.title()} blood pressure", LOINC, _COMPONENT_CODES[name]), **_value(value, sign.unit)}
        for name, value in zip(sign.columns, values, strict=True)
    ]
    return resource


def _date_time(time: datetime) -> str:
    """FHIR's offsets are whole minutes, up to 14 hours. A clock that was never set can fall in a year of others."""
    offset = abs(time.utcoffset() or timedelta())
    is_spelled = offset <= timedelta(hours=14) and not offset % timedelta(minutes=1)
    return (time if is_spelled else time.astimezone(UTC)).isoformat(timespec="milliseconds")


def _concept(text: str, system: str, *codes: str) -> Resource:
    return {"coding": [{"system": system, "code": code} for code in codes], "text": text}


def _value(value: float | None, unit: str) -> Resource:
    if value is None:
        return {"dataAbsentReason": _concept("Unknown", _ABSENT, "unknown")}
    # In FHIR, a decimal's digits claim its precision.
    return {"valueQuantity": {"value": round(value), "unit": unit, "system": "http://unitsofmeasure.org", "code": unit}}
