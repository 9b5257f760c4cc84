"""Annotation files that the wfdb package alone would hang on, or look for elsewhere."""

import struct

import pytest

from wbs.io._wfdb_annotations import read_annotations

BEATS = struct.pack("<3H", 1 << 10 | 100, 5 << 10 | 200, 0)
RATE = b"## time resolution: 250"


def note(text):
    return struct.pack("<2H", 22 << 10, 63 << 10 | len(text)) + text + b"\0" * (len(text) % 2)


@pytest.mark.parametrize(
    ("notes", "fs"),
    [
        ([RATE], 250),
        ([b"## made by a script"], None),
        ([b"## made by a script", RATE], 250),
        ([RATE, b"## time resolution: 500"], 250),
        ([b"## time resolution: high"], None),
        ([b"## end of definitions"], None),
        ([RATE, b"## annotation type definitions", b"42 z custom", b"## end of definitions"], 250),
    ],
)
def test_notes_leave_the_beats_and_the_first_rate(notes, fs, tmp_path):
    (tmp_path / "a.atr").write_bytes(b"".join(map(note, notes)) + BEATS)
    marks = read_annotations(tmp_path / "a.atr")
    assert (marks.samples.tolist(), marks.symbols.tolist(), marks.fs) == ([100, 300], ["N", "V"], fs)


@pytest.mark.parametrize("name", ["a", "a::b", "müller"])
def test_the_rate_comes_from_the_header_beside_it(name, tmp_path):
    (tmp_path / f"{name}.atr").write_bytes(BEATS)
    (tmp_path / f"{name}.hea").write_text("a 1 360 1000\na.dat 16\n")
    assert read_annotations(tmp_path / f"{name}.atr").fs == 360
