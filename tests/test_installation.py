"""Each way of installing gives a working package outside the checkout."""

import json
import os
import shutil
import site
import subprocess
import sys

import numpy as np
import pytest

from evaluation.synthetic.wearer import simulate
from tests.support.sources import ROOT, copy_of_the_sources, sdist_of
from tests.support.tools import require
from wbs._core import USABLE_PATHS


def from_folder(source):
    return source


def from_git(source):
    git = [require("git", "git"), "-C", source, "-c", "user.name=wbs", "-c", "user.email=wbs@example.org"]
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "Copy", "--no-gpg-sign"]):
        subprocess.check_call(git + command)
    return f"git+{source.as_uri()}"


# One after the other, so that ccache, where it is installed, compiles at most once for all of them.
@pytest.mark.xdist_group("installation")
@pytest.mark.parametrize("requirement", [from_folder, sdist_of, from_git])
def test_installed_command_analyzes_a_wearer(requirement, tmp_path):
    source = copy_of_the_sources(tmp_path)
    target = tmp_path / "target"
    # Dependencies and build tools come from this environment, so that the test needs no network.
    options = ["--no-deps", "--no-build-isolation", "--no-cache-dir", "--target", target]
    # Wherever pip unpacks the sources, ccache then sees the same relative paths.
    options += ["--config-settings=build-dir=build/wheel"]
    building = os.environ | {"TMPDIR": str(tmp_path), "CCACHE_BASEDIR": str(tmp_path)}
    if shutil.which("ccache"):
        building["CMAKE_CXX_COMPILER_LAUNCHER"] = "ccache"
    subprocess.check_call([sys.executable, "-m", "pip", "install", *options, requirement(source)], env=building)
    shutil.rmtree(source)

    # -S keeps out the hook of the editable install.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(target), *site.getsitepackages()])}
    np.savetxt(tmp_path / "wearer.csv", simulate(60, 250, bpm=70).ecg, header="ECG", comments="")
    command = [sys.executable, "-S", target / "bin/wbs", "analyze", "wearer.csv", "--fs=250", "--out=results", "--json"]
    summary = json.loads(subprocess.check_output(command, cwd=tmp_path, env=environment))
    assert summary["heart_rate"] == pytest.approx(70, abs=2)
    assert (tmp_path / "results/report.html").stat().st_size > 100_000
    stubs = {path.name for path in (ROOT / "python/wbs/_core").glob("*.pyi")}
    assert {path.name for path in (target / "wbs/_core").glob("*.pyi")} == stubs
    assert (target / "wbs/py.typed").exists()
    built = {path.name.partition(".")[0] for path in (target / "wbs/_core").glob("*.so")}
    assert built >= {f"_{path}" for path in USABLE_PATHS}
    assert not list((target / "wbs/_core").glob("runner-*"))
