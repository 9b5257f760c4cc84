"""No table, summary or alarm of one analysis contradicts another."""

import numpy as np
import pytest

import wbs
from evaluation import datasets
from wbs.analysis._spans import overlap

RECORDS = {
    "mitdb": ["106", "201", "207", "208", "223"],
    "vfdb": ["4[12]*"],
    "challenge2015": ["[abf]*"],
    "challenge2015b": ["[abfv]1[0-3]*"],
    "spc2015": ["DATA_0[1-3]*"],
}
ARRESTS = ["asystole", "ventricular_fibrillation"]


def contradictions(result):
    tables, summary = result.tables, result.summary
    alarms = tables["events"][tables["events"]["priority"] != ""]
    arrests = alarms[np.isin(alarms["kind"], ARRESTS)]
    for name, rows in tables.items():
        if name in ("heart_rate", "spo2"):
            trusted = rows[rows["quality"] >= 0.5]
            yield from [f"{name} in an arrest"] * bool(overlap(arrests, trusted["start"], trusted["end"]).any())
        if name == "beats":
            times = rows["time"][rows["quality"] >= 0.5]
            yield from ["beats in an arrest"] * bool(overlap(arrests, times, times).any())
    for alarm in alarms[alarms["kind"] == "ventricular_tachycardia"]:
        before = (tables["beats"]["time"] > alarm["start"] - 10) & (tables["beats"]["time"] < alarm["start"])
        yield from ["a ventricular alarm without such beats"] * bool(
            np.sum(tables["beats"]["label"][before] == "V") < 2
        )
    if "atrial_fibrillation" in alarms["kind"] and not summary["fibrillation"]["count"]:
        yield "a fibrillation alarm without an episode"
    if summary.get("rhythm") == "fibrillation" and not len(tables["fibrillation"]):
        yield "fibrillation without an episode"
    if summary.get("rhythm") == "normal" and np.isin(alarms["kind"], [*ARRESTS, "ventricular_tachycardia"]).any():
        yield "a normal rhythm beside a lethal alarm"
    if any(count != np.sum(alarms["kind"] == kind) for kind, count in summary["alarms"]["kinds"].items()):
        yield "other alarms in the summary"


@pytest.mark.parametrize("dataset", RECORDS)
def test_real_recordings(dataset):
    records = [record for pattern in RECORDS[dataset] for record in datasets.records(dataset, pattern)]
    results = {record.name: wbs.analyze(f"{record}.hea") for record in records}
    assert {name: found for name, result in results.items() if (found := list(contradictions(result)))} == {}


def test_runners_without_an_accelerometer_get_no_fibrillation():
    for record in datasets.records("spc2015", "DATA_0[1-6]*"):
        result = wbs.analyze(wbs.Recording([s for s in wbs.read(f"{record}.hea").signals if s.kind == "ppg"]))
        assert "atrial_fibrillation" not in result.summary["alarms"]["kinds"]
        assert not list(contradictions(result))


@pytest.mark.parametrize(
    ("kind", "usual", "low", "alarm"), [("spo2", 97, 82, "low_spo2"), ("heart_rate", 70, 31, "bradycardia")]
)
@pytest.mark.parametrize(("apart", "sounds"), [(2, True), (60, False)])
def test_another_monitors_log_sounds_if_it_is_dense(kind, usual, low, alarm, apart, sounds):
    times = np.arange(0, 600, apart)
    log = wbs.Signal("log", kind, np.where((times >= 200) & (times < 300), low, usual), "", times=times)
    events = wbs.analyze(wbs.Recording([log])).tables["events"]
    assert events["start"][events["kind"] == alarm].tolist() == pytest.approx([210] * sounds, abs=3)


def test_a_crisis_is_not_excused_by_the_next_days_reading():
    times = 86400.0 * np.arange(5)
    diary = [
        wbs.Signal(kind, kind, values, "mmHg", times=times)
        for kind, values in (("sbp", [120, 120, 240, 120, 120]), ("dbp", [80] * 5))
    ]
    events = wbs.analyze(wbs.Recording(diary)).tables["events"]
    assert events[["kind", "priority"]][events["priority"] != ""].tolist() == [("center_alert", "high")]


def test_acceleration_without_gravity_gives_no_count_of_falls():
    axes = np.random.default_rng(0).normal(0, 0.05, (3, 3000))
    summary = wbs.analyze(
        wbs.Recording([wbs.Signal(f"acc_{n}", "acc", x, "g", fs=50) for n, x in zip("xyz", axes, strict=True)])
    ).summary
    assert summary["falls"]["count"] is None
    assert any("lacks gravity" in note for note in summary["notes"])
