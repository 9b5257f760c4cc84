"""The generated files are those that the schema gives today."""

import shutil
from functools import cache

import pytest

from tools.generate import __main__ as generate
from tools.generate import schema

wanted = cache(generate.generated)


def test_no_generated_file_is_stale():
    assert generate.stale(wanted()) == [], "run: python -m tools.generate"
    assert all("generated" in path.parts for path in wanted())


@pytest.mark.parametrize("harm", ["changed", "missing", "left over"])
def test_each_kind_of_staleness_is_noticed(tmp_path, harm):
    for folder in {path.parent for path in wanted()}:
        shutil.copytree(schema.ROOT / folder, tmp_path / folder)
    path = min(wanted())
    if harm == "missing":
        (tmp_path / path).unlink()
    else:
        path = path if harm == "changed" else path.with_stem("old")
        (tmp_path / path).write_text("//")
    assert generate.stale(wanted(), tmp_path) == [path]


def test_a_slip_in_the_schema_is_named():
    ecg = schema.load("ecg")
    with pytest.raises(ValueError, match=r"schema/ecg\.toml: width has the unknown key deflaut"):
        schema.Field(ecg, "field", "width", {"type": "f32", "deflaut": 1})
    with pytest.raises(ValueError, match=r"schema/ecg\.toml names ppg\.Pluse, which is not declared"):
        schema.Field(ecg, "field", "pulse", {"type": "ppg.Pluse"})


def test_an_alarm_limit_is_named_in_three_written_files_at_most():
    sources = [
        p for folder in ("schema", "firmware_shared", "cpp", "python") for p in (schema.ROOT / folder).rglob("*")
    ]
    written = [p for p in sources if p.suffix in {".toml", ".h", ".hpp", ".cpp", ".py"} and "generated" not in p.parts]
    texts = {path: path.read_text("utf-8") for path in written}
    for limit in schema.load("alarms").find("AlarmLimits").fields():
        if limit.name != "recovery_seconds":  # the zones have a setting of this name too
            assert 2 <= sum(f"{limit.name}" in text for text in texts.values()) <= 3, limit.name
