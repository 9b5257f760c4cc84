"""The fixtures themselves: unchanged, listed in the docs, and shipped."""

import hashlib
import subprocess
import sys
import tarfile
from pathlib import Path

from tests.formats.fixtures import VERSION_1

ROOT = Path(__file__).parents[2]
FILES = sorted(path.relative_to(VERSION_1).as_posix() for path in VERSION_1.rglob("*") if path.is_file())


def test_no_fixture_has_changed_or_gone():
    sums = [f"{hashlib.sha256((VERSION_1 / name).read_bytes()).hexdigest()}  {name}" for name in FILES]
    assert sums == VERSION_1.with_suffix(".sha256").read_text().splitlines(), "mend the code, and never a fixture"


def test_the_docs_name_every_fixture():
    page = (ROOT / "docs/formats.md").read_text()
    assert [path.name for path in VERSION_1.iterdir() if f"`{path.name}" not in page] == []


def test_the_sdist_has_every_fixture(tmp_path):
    subprocess.check_call([sys.executable, "-m", "build", "--no-isolation", "--sdist", "--outdir", tmp_path, ROOT])
    with tarfile.open(next(tmp_path.glob("*.tar.gz"))) as sdist:
        assert set(FILES) - {name.partition("/version_1/")[2] for name in sdist.getnames()} == set()
