"""Readings and patients as FHIR R4 resources."""

from wbs.center._api._common import as_datetime, outside_calibration
from wbs.center._store._tables import Patient, Reading
from wbs.io._internal.fhir import HEART_RATE, PRESSURE, SPO2, Resource, Sign, vital_sign

SIGNS = (HEART_RATE, SPO2, PRESSURE)


def observation(reading: Reading, sign: Sign) -> Resource | None:
    """None if the reading has no trusted value of this sign."""
    values = [getattr(reading, column) for column in sign.columns]
    if all(value is None for value in values):
        return None
    resource = vital_sign(sign, values, f"Patient/{reading.patient_id}", as_datetime(reading.time))
    resource["id"] = f"{reading.id}-{sign.profile}"
    resource["device"] = {"type": "Device", "identifier": {"value": str(reading.device_id)}}
    if reading.estimated:
        resource["status"] = "preliminary"
        resource["note"] = [{"text": "The time is an estimate, because the device's clock could not be used."}]
    if sign is PRESSURE:
        resource["method"] = {"text": _method(reading)}
    return resource


def patient_resource(patient: Patient) -> Resource:
    """The subject of the Observations."""
    resource: Resource = {"resourceType": "Patient", "id": str(patient.id), "name": [{"text": patient.name}]}
    return resource | ({"birthDate": patient.born} if patient.born else {})


def _method(reading: Reading) -> str:
    if not reading.cuffless:
        return "Oscillometric cuff"
    return "Cuffless estimate" + (", outside its calibrated range" if outside_calibration(reading.wire) else "")
