"""The fixtures themselves: unchanged, and listed in the docs."""

import hashlib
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
