import os
from pathlib import Path

import pytest

from tests.support.cohorts import add_wearers

TRAPS = Path(__file__).with_name("traps")


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    """A folder with the recordings a, b and c, which one job takes in that order."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(TRAPS)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(filter(None, [str(TRAPS), os.environ.get("PYTHONPATH")])))
    return add_wearers(Path("study"), a=60, b=75, c=90)
