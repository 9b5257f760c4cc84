import struct
import tempfile
import zipfile

import numpy as np
import pytest
import wfdb

import wbs
from wbs.io import _zip

TABLE = "time_s,ecg\n0,1\n0.01,2\n0.02,3\n"


@pytest.fixture(autouse=True)
def _nothing_is_left_behind(tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    yield
    assert not list(scratch.iterdir())


def pack(folder, members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path := folder / "session.zip", "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def patch_directory(path, offset, layout, value):
    data = bytearray(path.read_bytes())
    struct.pack_into(layout, data, data.index(b"PK\1\2") + offset, value)
    path.write_bytes(data)
    return path


def test_a_record_in_a_folder_in_a_zip(tmp_path):
    counts = np.arange(500)[:, None]
    options = {"fmt": ["16"], "adc_gain": [1], "baseline": [0], "write_dir": str(tmp_path)}
    wfdb.wrsamp("r", 100, ["mV"], ["II"], d_signal=counts, **options)
    members = {f"night\\{file.name}": file.read_bytes() for file in tmp_path.glob("r.*")}
    path = pack(tmp_path, {"night/": "", **members, "__MACOSX/night/._r.hea": "x", "README.txt": "Hello"})
    np.testing.assert_array_equal(wbs.read(path).signals[0].values, counts[:, 0])


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({}, "holds no WFDB record"),
        ({"a/b.csv": ""}, r"session\.zip: a/b\.csv: the file is empty"),
        ({"../a.csv": TABLE}, "outside its folder"),
        ({"a\\..\\..\\a.csv": TABLE}, "outside its folder"),
        ({"/a.csv": TABLE}, "outside its folder"),
        ({"C:a.csv": TABLE}, "outside its folder"),
        ({"a/b.csv": TABLE, "a\\b.csv": TABLE}, "twice"),
        ({"a": "", "a/b.csv": TABLE}, "cannot be unpacked"),
        ({"inner.zip": "x"}, "holds another"),
        ({"inner.csv": b"PK\3\4"}, "zip within a zip"),
        ({"[Content_Types].xml": "x"}, "save the table as CSV"),
    ],
)
def test_bad_members_are_named(tmp_path, members, message):
    with pytest.raises(ValueError, match=message):
        wbs.read(pack(tmp_path, members))


@pytest.mark.parametrize(
    ("offset", "layout", "value", "message"),
    [
        (8, "<H", 1, "encrypted"),
        (10, "<H", zipfile.ZIP_BZIP2, "another method"),
        (24, "<I", 3 << 30, "3 GiB, over 100 times its size"),
        (24, "<I", 5, "damaged"),  # it expands further than it says
    ],
)
def test_what_the_directory_claims(tmp_path, offset, layout, value, message):
    with pytest.raises(ValueError, match=message):
        wbs.read(patch_directory(pack(tmp_path, {"a.csv": TABLE}), offset, layout, value))


def test_too_many_members(tmp_path, monkeypatch):
    monkeypatch.setattr(_zip, "MAX_FILES", 2)
    with pytest.raises(ValueError, match="3 members, and the limit is 2"):
        wbs.read(pack(tmp_path, dict.fromkeys("abc", "")))


def test_a_cut_download(tmp_path):
    path = pack(tmp_path, {"a.csv": TABLE})
    path.write_bytes(path.read_bytes()[:50])
    with pytest.raises(ValueError, match="the zip is damaged"):
        wbs.read(path)
