import os

import numpy as np
import pytest

from tests.formats.fixtures import VERSION_1
from wbs import bp

PROFILE = VERSION_1 / "profile.toml"
TEXT = PROFILE.read_text()


def test_a_fitted_profile_survives_its_file(tmp_path):
    rows = [(110, 70, 0.21), (127, 79, 0.19), (150, 92, 0.16)]
    profile = bp.calibrate(np.rec.fromrecords(rows, names="cuff_systolic,cuff_diastolic,pat"), method="person")
    profile.save(tmp_path / "p.toml")
    assert bp.Profile.load(tmp_path / "p.toml") == profile


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_profile_saved_by_a_windows_editor(tmp_path, encoding):
    (tmp_path / "p.toml").write_text("# Zoë\n" + TEXT.replace("118.0", "118"), encoding, newline="\r\n")
    assert bp.Profile.load(tmp_path / "p.toml") == bp.Profile.load(PROFILE)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format_version = 1", "format_version = 2\nnovelty = 1", "format_version is 2.*up to 1"),
        ("format_version = 1", "", "format_version is missing"),
        ("delay = 0.07", "dellay = 0.07", "unknown key 'dellay'"),
        ("per_delay = -18.24", "slope = -18.24", "unknown key 'diastolic.slope'"),
        ("pat = 0.15", "pulse = 60", r"unknown key 'readings\[1\].pulse'"),
        ("mmhg = 76.0", "", "'diastolic.mmhg' is missing"),
        ("mmhg = 76.0", "mmhg = true", "diastolic.mmhg: .*number"),
        ("per_delay = -18.24", "per_delay = nan", "diastolic.per_delay: .*finite"),
        ("per_delay = -18.24", "per_delay = -1e300", "coefficient"),
        ("delay = 0.07", "delay = 70", "in seconds"),
        ("sa = 0.008", "sa = 0", "positive"),
        ("sa = 0.008", "", "needs sa"),
        ('"ln_ptt_sa"', '"ln_ptt"', "takes no sa"),
        ('"ln_ptt_sa"', '"cubic"', "model: .*ln_ptt_sa"),
        ("[systolic]", "[systolic", "not valid TOML.*line 8"),
    ],
)
def test_a_faulty_profile_is_refused_by_name(tmp_path, old, new, message):
    (tmp_path / "p.toml").write_text(TEXT.replace(old, new, 1))
    with pytest.raises(ValueError, match=f"p.toml: .*{message}"):
        bp.Profile.load(tmp_path / "p.toml")


def test_a_failed_save_leaves_the_earlier_profile(tmp_path, monkeypatch):
    def full_disk(_descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "p.toml").write_text(TEXT)
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        bp.Profile.load(PROFILE).save(tmp_path / "p.toml")
    assert [path.read_text() for path in tmp_path.iterdir()] == [TEXT]
