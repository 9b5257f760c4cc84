import pytest
from fhir.resources.R4B import get_fhir_model_class  # the package has no R4; its default is R5
from sqlalchemy import select, text

from wbs.center._store._tables import Alarm, AuditEntry, Patient, Reading
from wbs.link import Vitals, encode

API = "/api/v1"
NOON = 1_774_699_200_000  # 2026-03-28T12:00:00Z
sqlite_only = pytest.mark.parametrize("backend", ["sqlite"])


@pytest.fixture
def readings(db):
    """Patient 1 has seven, stored out of order and some at the same time. Patient 2 has one."""
    db.add_all([Patient(name="Zoë <One>", born="1950-03-28"), Patient(name="Two")])
    db.flush()
    extrapolated = encode(Vitals(cuffless=True, outside=True))
    rows = [
        (1, 3, {"heart_rate": 65}),
        (1, 0, {"heart_rate": 60.2, "spo2": 96.6, "systolic": 121, "diastolic": 79}),
        (1, 1, {"heart_rate": 61, "spo2": 95}),
        (1, 1, {"heart_rate": 62}),
        (2, 1, {"heart_rate": 99}),
        (1, 1, {"heart_rate": 63, "systolic": 140, "cuffless": True, "estimated": True, "wire": extrapolated}),
        (1, 2, {}),
        (1, 1440, {"heart_rate": 66}),
    ]
    fixed = dict.fromkeys(("aerobic", "moving", "lying", "cuffless", "estimated"), False)
    fixed |= {"device_id": 7, "boot": 1, "device_time": 0, "wire": b""}
    for sequence, (patient, minute, values) in enumerate(rows):
        db.add(Reading(patient_id=patient, time=NOON + 60_000 * minute, sequence=sequence, **fixed | values))
    db.commit()


def walk(client, path):
    items, path = [], API + path
    while path:
        page = client.get(path).raise_for_status().json()
        assert page["items"] or not items
        items, path = items + page["items"], page["next"]
    return items


def fhir(client, path, status=200):
    response = client.get(path if path.startswith("http") else f"{API}/fhir/{path}")
    assert (response.status_code, response.headers["content-type"]) == (status, "application/fhir+json")
    get_fhir_model_class(response.json()["resourceType"]).model_validate_json(response.content)
    return response.json()


def search(client, query, count=100):
    found, url = [], f"Observation?patient=1&_count={count}&{query}"
    while url:
        bundle = fhir(client, url)
        assert bundle.get("entry") != []
        assert len(bundle.get("entry", [])) <= count
        found += bundle.get("entry", [])
        url = next((link["url"] for link in bundle["link"] if link["relation"] == "next"), None)
    return found


def test_pages_hold_each_reading_once_and_in_order(clinician, readings):
    for limit in (1, 2, 7):
        found = walk(clinician, f"/patients/1/readings?limit={limit}")
        assert [each["heart_rate"] for each in found] == [60.2, 61, 62, 63, None, 65, 66]
    assert found[0]["time"] == "2026-03-28T12:00:00Z"
    assert [each["heart_rate"] for each in found if each["outside"]] == [63]
    part = walk(clinician, "/patients/1/readings?limit=2&since=2026-03-28T13:01:00%2B01:00&until=2026-03-28T12:03:00Z")
    assert part == found[1:5]


def test_from_enrollment_to_a_reading(admin, clinician, client):
    patient = clinician.post(f"{API}/patients", json={"name": "One", "time_zone": "Europe/Zurich"}).json()
    own = f"/patients/{patient['id']}"
    assert clinician.patch(API + own, json={"history": "None"}).json() == patient | {"history": "None"}
    assert clinician.get(API + own).json()["history"] == "None"
    token = admin.post(f"{API}/devices", json={"id": 7}).json()["token"]
    clinician.put(f"{API}/devices/7/patient", json={"patient_id": patient["id"]}).raise_for_status()
    assert [device["id"] for device in walk(clinician, f"/devices?patient={patient['id']}")] == [7]

    stated = {"resting": {"pulse": {"normal": [55, 100]}}}
    clinician.put(f"{API}{own}/limits", json=stated).raise_for_status()
    limits = clinician.get(f"{API}{own}/limits").json()
    assert (limits["stated"], limits["effective"]["resting"]["pulse"]["normal"]) == (stated, [55, 100])
    assert clinician.post(f"{API}{own}/measurements").status_code == 202
    assert clinician.post(f"{API}{own}/messages", json={"text": "aspirin", "reminder": True}).status_code == 202
    assert [command["state"] for command in walk(clinician, f"{own}/commands?limit=2")] == ["waiting"] * 3
    note = clinician.post(f"{API}{own}/notes", json={"text": "Called."}).json()
    assert walk(clinician, f"{own}/notes") == [note]

    def upload(token):
        frame = encode(Vitals(heart_rate=72, heart_rate_quality=1), source=7, stored=True)
        return client.post(f"{API}/device/frames", content=frame, headers={"Authorization": f"Bearer {token}"})

    assert upload(token).status_code == 200
    assert [each["heart_rate"] for each in walk(clinician, f"{own}/readings")] == [72]
    assert client.get(API + own, headers={"Authorization": f"Bearer {token}"}).status_code == 401
    newer = admin.post(f"{API}/devices/7/token").json()["token"]
    assert [upload(each).status_code for each in (token, newer)] == [401, 200]
    assert admin.delete(f"{API}/devices/7/token").status_code == 204
    assert upload(newer).status_code == 401
    log = walk(admin, f"/audit?patient={patient['id']}&limit=5")
    assert [(entry["user"], entry["action"]) for entry in log[:2]] == [("cleo", "enroll"), ("cleo", "edit")]


def test_an_alarm_is_acknowledged_and_resolved(clinician, db):
    db.add_all(Alarm(key=key, kind="fall", priority=3, reason="", time=2**62, received=NOON) for key in "ab")
    db.commit()
    assert clinician.post(f"{API}/alarms/1/acknowledge").json()["acknowledged_by"] == "cleo"
    assert [alarm["priority"] for alarm in walk(clinician, "/alarms")] == ["high", "high"]
    assert clinician.post(f"{API}/alarms/1/resolve", json={}).status_code == 422
    assert "Is well" in clinician.post(f"{API}/alarms/1/resolve", json={"note": "Is well"}).json()["note"]
    for query, expected in {"limit=1": [1, 2], "resolved=false": [2], "resolved=true": [1], "patient=1": []}.items():
        assert [alarm["id"] for alarm in walk(clinician, f"/alarms?{query}")] == expected


@sqlite_only
def test_each_look_at_a_record_is_audited(clinician, readings, db):
    paths = [f"/patients/2{part}" for part in ("", "/readings", "/notes", "/limits", "/commands")]
    paths += ["/fhir/Patient/2", "/fhir/Observation?patient=2", "/fhir/Observation/5-heartrate", "/alarms?patient=2"]
    for path in paths:
        clinician.get(API + path).raise_for_status()
    assert db.scalars(select(AuditEntry.user).where(AuditEntry.patient_id == 2)).all() == ["cleo"] * len(paths)


def test_a_mistake_gets_one_line(admin, readings):
    for method, path, body, status, cause in [
        ("GET", "/patients/3/readings", "", 404, "no patient 3"),
        ("GET", f"/patients/{2**63}", "", 422, "number"),
        ("GET", "/patients?limit=1001", "", 422, "limit"),
        ("GET", f"/patients?after={2**63}", "", 422, "next page"),
        ("GET", "/patients/1/readings?after=1", "", 422, "next page"),
        ("GET", "/patients/1/readings?since=2026-03-28T12:00:00", "", 422, "timezone"),
        ("POST", "/patients", "{}", 422, "name is missing"),
        ("POST", "/patients", "{", 422, "JSON"),
        ("POST", "/patients", "[" * 100_000, 400, "body"),
        ("POST", "/patients", '{"name": NaN}', 422, "name"),
        ("POST", "/patients", r'{"name": "a\u0000"}', 422, "control character"),
        ("POST", "/patients", r'{"name": "\ud800"}', 422, ""),
        ("PATCH", "/patients/1", '{"nmae": "x"}', 422, "nmae"),
        ("PUT", "/patients/1/limits", '{"resting": {"pulse": {"normal": [NaN, 1]}}}', 422, "resting.pulse"),
        ("PUT", "/patients/1/limits", r'{"\ud800": 1}', 422, ""),
        ("POST", "/patients/1/measurements", "", 422, "no device"),
        ("POST", "/devices", f'{{"id": {2**70}}}', 422, "number"),
    ]:
        response = admin.request(method, API + path, content=body, headers={"Content-Type": "application/json"})
        assert (response.status_code, cause in response.json()["detail"].splitlines()[0]) == (status, True), path


@sqlite_only
def test_observations_follow_the_vital_signs_profiles(clinician, readings):
    entries = search(clinician, "")
    assert fhir(clinician, entries[0]["fullUrl"]) == entries[0]["resource"]
    rate, saturation, pressure, *later = (entry["resource"] for entry in entries)

    def said(part):
        quantity = part.get("valueQuantity", {})
        return [coding["code"] for coding in part["code"]["coding"]], quantity.get("value"), quantity.get("code")

    assert [said(part) for part in (rate, saturation, pressure, *pressure["component"])] == [
        (["8867-4"], 60, "/min"),
        (["2708-6", "59408-5"], 97, "%"),
        (["85354-9"], None, None),
        (["8480-6"], 121, "mm[Hg]"),
        (["8462-4"], 79, "mm[Hg]"),
    ]
    assert (rate["status"], rate["effectiveDateTime"]) == ("final", "2026-03-28T12:00:00.000+00:00")
    assert rate["category"][0]["coding"][0]["code"] == "vital-signs"
    assert fhir(clinician, rate["subject"]["reference"])["name"] == [{"text": "Zoë <One>"}]
    [cuffless] = (each for each in later if "component" in each)
    assert cuffless["status"] == "preliminary"
    assert cuffless["method"]["text"] == "Cuffless estimate, outside its calibrated range"
    assert "dataAbsentReason" in cuffless["component"][1]
    assert "birthDate" not in fhir(clinician, "Patient/2")
    assert fhir(clinician, "metadata")["fhirVersion"] == "4.0.1"


def test_observations_are_searched_and_paged(clinician, readings):
    everything = search(clinician, "category=vital-signs")
    assert len(everything) == 10
    assert search(clinician, "", count=1) == search(clinician, "", count=4) == everything
    for query, expected in {
        "code=8867-4": 6,
        "code=http://loinc.org|59408-5,85354-9": 4,
        "code=9279-1": 0,
        "category=laboratory": 0,
        "date=2026-03-28": 9,
        "date=gt2026-03-28": 1,
        "date=2026&date=2026-03&date=gt2026-02&date=lt2027": 10,
        "date=le2026-02": 0,
        "date=gt2026": 0,
        "date=&code=&_sort=&_format=application/fhir+json": 10,
        "date=le2026-03-28T12:01:00Z": 8,
        "date=ge2026-03-28T13:01:00+01:00&date=lt2026-03-28T12:03:00.000Z": 5,
    }.items():
        assert len(search(clinician, query, count=3)) == expected, query
    assert "entry" not in fhir(clinician, "Observation?patient=3")


@sqlite_only
def test_a_fhir_mistake_is_an_operation_outcome(clinician, client, readings):
    for query in ("", "patient=x", "patient=1&date=2026-02-30", "patient=1&date=ap2026", "patient=1&_sort=-date"):
        assert fhir(clinician, f"Observation?{query}", 400)["issue"][0]["code"] == "invalid"
    for path in (
        "Observation/1-bp",
        "Observation/99-bp",
        "Observation/x",
        "Patient/3",
        "Encounter",
        "Patient/1/_history",
    ):
        assert fhir(clinician, path, 404)["issue"][0]["code"] == "not-found"
    assert fhir(client, "Patient/1", 401)["issue"][0]["code"] == "login"
    assert "more than once" in fhir(clinician, "Observation?patient=1&patient=2", 400)["issue"][0]["diagnostics"]
    assert fhir(clinician, "Patient/1?_format=xml", 406)["issue"][0]["code"] == "not-supported"
    assert clinician.post(f"{API}/fhir/Observation").json()["issue"][0]["code"] == "not-supported"


@sqlite_only
def test_a_lost_database_is_an_operation_outcome(clinician, db):
    db.execute(text("DROP TABLE sign_ins"))
    db.commit()
    assert fhir(clinician, "metadata", 503)["issue"][0]["code"] == "transient"
