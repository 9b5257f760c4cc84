"""The C interface keeps what it has promised."""

import re
import tomllib

import pytest

from evaluation.emulated.build import CORE, ROOT
from tests.firmware import c_surface

HEADERS = {path.name: path.read_text() for path in CORE.glob("include/wbs/c/generated/*.h")}


def test_the_headers_declare_what_the_snapshot_lists():
    assert c_surface.lost() == [], c_surface.ONLY_ADDITIONS
    renew = "To promise what was added, run: python -m tests.firmware.c_surface"
    assert c_surface.present() == c_surface.SNAPSHOT.read_text().splitlines(), renew


@pytest.mark.parametrize(
    ("header", "old", "new", "breaks"),
    [
        ("ecg.h", "float p_wave;", "float p_wave; float width;", False),
        ("ecg.h", "WBS_STATE_(", "WBS_STATE_(8 + ", False),
        ("ecg.h", "bool unusual;", "float width; bool unusual;", True),
        ("ecg.h", "const float* ecg", "const int16_t* ecg", True),
        ("motion.h", "WBS_SITE_TRUNK = 1", "WBS_SITE_TRUNK = 2", True),
        ("board.h", "WBS_FULL_DRIVE 1023", "WBS_FULL_DRIVE 255", True),
    ],
)
def test_a_change_loses_a_line_and_growth_does_not(header, old, new, breaks):
    assert old in HEADERS[header]
    before, after = (set(c_surface.lines_of(text)) for text in (HEADERS[header], HEADERS[header].replace(old, new)))
    assert bool(before - after) == breaks


def test_every_constant_states_its_value():
    constants = [line for line in c_surface.present() if line.startswith("enum ")]
    assert constants
    assert [line for line in constants if not re.fullmatch(r"enum WBS_\w+ = \d+", line)] == []


def test_the_version_is_the_packages():
    numbers = re.findall(r"#define WBS_VERSION_\w+ (\d+)", (CORE / "include/wbs/c/common.h").read_text())
    assert ".".join(numbers) == tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
