"""The choice among the builds of the core, and the instructions that each holds."""

import platform
import re
import subprocess
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.support.paths import python_on
from tests.support.tools import require
from wbs._core import USABLE_PATHS

BUILT = {path: spec.origin for path in ("baseline", "avx2", "avx512") if (spec := find_spec(f"wbs._core._{path}"))}
# The baseline is always loaded, since it is asked what the machine has.
LOADED = "import sys, wbs.ecg; print(*(name for name in sys.modules if name.startswith('wbs._core._')))"
on_x86_linux = pytest.mark.skipif(
    (platform.system(), platform.machine()) != ("Linux", "x86_64"), reason="not x86 Linux"
)


@cache
def instructions(path):
    command = [require("objdump", "binutils"), "--disassemble", "--no-show-raw-insn", BUILT[path]]
    return subprocess.check_output(command, text=True)


@pytest.mark.parametrize(("asked", "chosen"), [("", USABLE_PATHS[-1]), *((path, path) for path in USABLE_PATHS)])
def test_the_fastest_path_is_loaded_unless_another_is_asked_for(asked, chosen):
    assert set(python_on(asked, "-c", LOADED).stdout.split()) == {"wbs._core._baseline", f"wbs._core._{chosen}"}


@pytest.mark.parametrize("asked", sorted({"avx2", "avx512", "fastest"} - set(USABLE_PATHS)))
def test_a_path_that_the_machine_lacks_is_refused(asked):
    error = python_on(asked, "-c", LOADED).stderr
    assert f"WBS_SIMD is '{asked}'" in error
    assert f"choose from {', '.join(USABLE_PATHS)}" in error


@on_x86_linux
def test_the_usable_paths_are_those_that_the_kernel_lists():
    flags = set(Path("/proc/cpuinfo").read_text().split())
    needs = {"baseline": set(), "avx2": {"avx2"}, "avx512": {"avx512f", "avx512vl", "avx512bw", "avx512dq"}}
    assert tuple(path for path in needs if needs[path] <= flags) == USABLE_PATHS


@pytest.mark.parametrize("path", BUILT)
def test_no_path_fuses_a_multiplication_and_an_addition(path):
    """GCC's vectorizer may fuse a complex product although contraction is off."""
    assert re.search(r"\t(v?mulps|fmul)\s", instructions(path))
    assert not re.findall(r"\t(v?fn?m(?:add|sub)\w*|fml[as]|fcmla)\s", instructions(path))


@on_x86_linux
@pytest.mark.parametrize(("path", "vex", "evex"), [("baseline", 0, 0), ("avx2", 1, 0), ("avx512", 1, 1)])
def test_each_path_holds_its_own_instructions_and_no_later_ones(path, vex, evex):
    assert bool(re.search(r"\tv[a-z]\w+ ", instructions(path))) == vex
    assert bool(re.search(r"%zmm|%k[0-7]|%[xy]mm(1[6-9]|[23]\d)", instructions(path))) == evex
