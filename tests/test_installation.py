"""Each way of installing gives a working package outside the checkout."""

import json
import os
import shutil
import site
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.tools import require

ROOT = Path(__file__).parents[1]


def from_folder(source):
    return source


def from_sdist(source):
    subprocess.check_call([sys.executable, "-m", "build", "--no-isolation", "--sdist", source])
    return next(source.glob("dist/*.tar.gz"))


def from_git(source):
    git = [require("git", "git"), "-C", source, "-c", "user.name=wbs", "-c", "user.email=wbs@example.org"]
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "Copy", "--no-gpg-sign"]):
        subprocess.check_call(git + command)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("requirement", [from_folder, from_sdist, from_git])
def test_installed_command_analyzes_a_wearer(requirement, tmp_path):
    leftovers = shutil.ignore_patterns(".venv", ".git", ".*_cache", "build", "dist", "demo", "*.so", "__pycache__")
    source = shutil.copytree(ROOT, tmp_path / "source", ignore=leftovers)
    target = tmp_path / "target"
    # Dependencies and build tools come from this environment, so that the test needs no network.
    options = ["--no-deps", "--no-build-isolation", "--no-cache-dir", "--target", target]
    subprocess.check_call([sys.executable, "-m", "pip", "install", *options, requirement(source)])
    shutil.rmtree(source)

    # -S keeps out the hook of the editable install.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(target), *site.getsitepackages()])}
    command = [sys.executable, "-S", target / "bin/wbs", "demo", "--out", "results", "--json"]
    summary = json.loads(subprocess.check_output(command, cwd=tmp_path, env=environment))
    assert 50 < summary["heart_rate"] < 130
    assert (tmp_path / "results/report.html").stat().st_size > 100_000
    stubs = {path.name for path in (ROOT / "python/wbs/_core").glob("*.pyi")}
    assert {path.name for path in (target / "wbs/_core").glob("*.pyi")} == stubs
    assert (target / "wbs/py.typed").exists()
