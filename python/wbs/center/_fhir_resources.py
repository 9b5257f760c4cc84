"""Readings and patients as FHIR R4 resources, after its vital signs profiles."""

from typing import Any, NamedTuple

from wbs.center._api_common import as_datetime, outside_calibration
from wbs.center._tables import Patient, Reading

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


SIGNS = (
    Sign("heartrate", "Heart rate", ("8867-4",), "/min", ("heart_rate",)),
    Sign("oxygensat", "Oxygen saturation by pulse oximetry", ("2708-6", "59408-5"), "%", ("spo2",)),
    Sign("bp", "Blood pressure", ("85354-9",), "mm[Hg]", ("systolic", "diastolic")),
)
_COMPONENT_CODES = {"systolic": "8480-6", "diastolic": "8462-4"}


def observation(reading: Reading, sign: Sign) -> Resource | None:
    """None if the reading has no trusted value of this sign."""
    values = {column: getattr(reading, column) for column in sign.columns}
    if all(value is None for value in values.values()):
        return None
    resource: Resource = {
        "resourceType": "Observation",
        "id": f"{reading.id}-{sign.profile}",
        "meta": {"profile": [f"http://hl7.org/fhir/StructureDefinition/{sign.profile}"]},
        "status": "preliminary" if reading.estimated else "final",
        "category": [_concept("Vital Signs", CATEGORIES, "vital-signs")],
        "code": _concept(sign.text, LOINC, *sign.codes),
        "subject": {"reference": f"Patient/{reading.patient_id}"},
        "effectiveDateTime": as_datetime(reading.time).isoformat(timespec="milliseconds"),
        "device": {"type": "Device", "identifier": {"value": str(reading.device_id)}},
    }
    if reading.estimated:
        resource["note"] = [{"text": "The time is an estimate, because the device's clock could not be used."}]
    if len(values) == 1:
        return resource | _value(values[sign.columns[0]], sign.unit)
    resource["method"] = {"text": _method(reading)}
    resource["component"] = [
        {"code": _concept(f"{name.title()} blood pressure", LOINC, _COMPONENT_CODES[name]), **_value(value, sign.unit)}
        for name, value in values.items()
    ]
    return resource


def patient_resource(patient: Patient) -> Resource:
    """The subject of the Observations."""
    resource: Resource = {"resourceType": "Patient", "id": str(patient.id), "name": [{"text": patient.name}]}
    return resource | ({"birthDate": patient.born} if patient.born else {})


def _method(reading: Reading) -> str:
    if not reading.cuffless:
        return "Oscillometric cuff"
    return "Cuffless estimate" + (", outside its calibrated range" if outside_calibration(reading.wire) else "")


def _concept(text: str, system: str, *codes: str) -> Resource:
    return {"coding": [{"system": system, "code": code} for code in codes], "text": text}


def _value(value: float | None, unit: str) -> Resource:
    if value is None:
        return {"dataAbsentReason": _concept("Unknown", _ABSENT, "unknown")}
    # In FHIR, a decimal's digits claim its precision.
    return {"valueQuantity": {"value": round(value), "unit": unit, "system": "http://unitsofmeasure.org", "code": unit}}
