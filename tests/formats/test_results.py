"""What a user's script finds in results of version 1 is still there. The numbers may improve, and keys may be added."""

import csv
import json
import shutil

import pytest

from tests.formats.fixtures import VERSION_1
from tests.formats.study import analyze_device, wbs, write_diary

FOUND_ONLY = {"kinds", "seconds"}  # these tables have a key only for what occurred
# The scenario's truth, which holds each key to its unit.
STATED = {
    "patch": {"duration": 480, "heart_rate": 64, "transit.pat": 0.15, "transit.pep": 0.085, "falls.count": 1},
    "wrist": {"spo2.mean": 97, "spo2.min": 88, "cuff.systolic": 118, "cuff.diastolic": 76, "breathing.per_min": 14},
}


def leaves(value, place=""):
    if isinstance(value, dict) and place.rpartition(".")[2] not in FOUND_ONLY:
        return {key: leaf for name in value for key, leaf in leaves(value[name], f"{place}.{name}".lstrip(".")).items()}
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return leaves(value[0], f"{place}[]")
    return {place: value}


def kind_of(value):
    return float if type(value) is int else type(value)


def kind_in(cell):
    return bool if cell in ("True", "False") else float if cell.lstrip("-").replace(".", "", 1).isdigit() else str


def assert_same_columns(old, new):
    (titles, *rows), (new_titles, *new_rows) = (list(csv.reader(path.read_text().splitlines())) for path in (old, new))
    assert new_titles[: len(titles)] == titles, old.name
    for row, new_row in zip(rows, new_rows, strict=False):
        assert all(kind_in(a) == kind_in(b) for a, b in zip(row, new_row, strict=False) if a and b), old.name


def assert_same_results(old, new):
    before, now = (leaves(json.loads((folder / "summary.json").read_text())) for folder in (old, new))
    assert before.keys() - now.keys() == set()
    numbered = [key for key in before if before[key] is not None and now[key] is not None]
    assert {key: kind_of(now[key]) for key in numbered} == {key: kind_of(before[key]) for key in numbered}
    assert sorted(before["tables"]) == sorted(path.stem for path in old.glob("*.csv"))
    for table in before["tables"]:
        assert_same_columns(old / f"{table}.csv", new / f"{table}.csv")
    return before, now


@pytest.mark.parametrize("device", STATED)
def test_a_recordings_results(device, tmp_path):
    old = VERSION_1 / "results" / device
    assert analyze_device(device, tmp_path, shutil.copytree(old, tmp_path / "out")) == 0
    for summary in assert_same_results(old, tmp_path / "out"):
        assert {key: summary[key] for key in STATED[device]} == pytest.approx(STATED[device], rel=0.15)
    for simulated in VERSION_1.glob(f"simulated/{device}*"):
        assert (tmp_path / simulated.name).read_text().splitlines()[:2] == simulated.read_text().splitlines()[:2]


@pytest.fixture
def cohort(tmp_path):
    write_diary(tmp_path / "study/diary.csv")
    return shutil.copytree(VERSION_1 / "cohort", tmp_path / "out")


def test_a_cohort_goes_on_in_its_old_folder(cohort, tmp_path):
    assert wbs("analyze", tmp_path / "study", "--out", cohort, "--jobs=1") == 0
    old = VERSION_1 / "cohort"
    assert_same_columns(old / "cohort.csv", cohort / "cohort.csv")
    before, now = assert_same_results(old / "results/diary", cohort / "results/diary")
    assert now["ambulatory.systolic.mean"] == before["ambulatory.systolic.mean"] == pytest.approx(115 + 20 * 33 / 49)
    receipt, new_receipt = (json.loads((f / "results/diary/.done.json").read_text()) for f in (old, cohort))
    assert receipt.keys() == new_receipt.keys()
    assert new_receipt["read"] != receipt["read"]


@pytest.mark.parametrize(
    ("later", "recording", "out"),
    [
        (".wbs-cohort", "study", "."),
        ("results/diary/.done.json", "study", "."),
        ("results/diary/summary.json", "study", "."),
        ("results/diary/summary.json", "study/diary.csv", "results/diary"),
    ],
)
def test_a_later_version_is_refused_and_left_alone(cohort, tmp_path, capsys, later, recording, out):
    file = cohort / later
    file.write_text(file.read_text().replace('"format_version": 1', '"format_version": 2'))
    before = {path: path.read_bytes() for path in file.parent.rglob("*") if path.is_file()}
    assert wbs("analyze", tmp_path / recording, "--out", cohort / out, "--jobs=1") != 0
    assert "its format_version is 2, and this release reads up to 1" in " ".join(capsys.readouterr().err.split())
    assert {path: path.read_bytes() for path in file.parent.rglob("*") if path.is_file()} == before
