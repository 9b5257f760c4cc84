"""The core, copied out of the repository and compiled alone for a Cortex-M4F."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support.tools import require

CORE = Path(__file__).parents[2] / "firmware_shared"
TARGET = "-mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16"

# All that the core may ask of a runtime: copying memory, and 64-bit integer arithmetic.
ALLOWED = re.compile(r"mem(cpy|move|set|cmp)|__aeabi_(u?ldivmod|u?l2f)")


def compiler():
    return require("arm-none-eabi-g++", "gcc-arm-none-eabi libstdc++-arm-none-eabi-newlib")


def offenses(binary):
    """What an object file or archive needs from outside and may not have, and its writable globals."""
    listing = subprocess.check_output(["arm-none-eabi-nm", "--portability", binary], text=True)
    symbols = [line.split()[:2] for line in listing.splitlines() if not line.endswith(":")]
    needed = {name for name, kind in symbols if kind == "U"} - {name for name, kind in symbols if kind != "U"}
    return {name for name in needed if not ALLOWED.fullmatch(name)} | {
        name for name, kind in symbols if kind in "BbDdC"
    }


def test_core_builds_alone_without_heap_exceptions_double_libm_or_globals(tmp_path):
    source = shutil.copytree(CORE, tmp_path / "core")
    # Inline functions that only a firmware would call are compiled too.
    headers = sorted(path.relative_to(source / "include") for path in source.glob("include/**/*.hpp"))
    templates = "template class wbs::dsp::Filter<2>;\ntemplate class wbs::dsp::Nlms<8>;\n"
    (source / "src/headers.cpp").write_text("".join(f'#include "{header}"\n' for header in headers) + templates)
    options = {
        "CMAKE_SYSTEM_NAME": "Generic",
        "CMAKE_CXX_COMPILER": compiler(),
        "CMAKE_CXX_FLAGS": f"{TARGET} -O2",
        "CMAKE_TRY_COMPILE_TARGET_TYPE": "STATIC_LIBRARY",
        "WBS_WERROR": "ON",
    }
    build = tmp_path / "build"
    subprocess.check_call(
        ["cmake", "-S", source, "-B", build, *(f"-D{name}={value}" for name, value in options.items())]
    )
    subprocess.check_call(["cmake", "--build", build, "--parallel", "2"])
    assert offenses(build / "libwbs_core.a") == set()


@pytest.mark.parametrize(
    ("code", "symbol"),
    [
        ("int* f() { return new int; }", "_Znwj"),
        ("void f() { throw 1; }", "__cxa_throw"),
        ("float f(float x) { return x * 0.1; }", "__aeabi_dmul"),
        ("long long f(float x) { return x; }", "__aeabi_f2lz"),
        ("float f(float x) { return __builtin_logf(x); }", "logf"),
        ("int calls; int f() { return ++calls; }", "calls"),
    ],
)
def test_each_kind_of_offense_is_noticed(tmp_path, code, symbol):
    command = [compiler(), *TARGET.split(), "-O2", "-c", "-x", "c++", "-", "-o", tmp_path / "f.o"]
    subprocess.run(command, input=code, text=True, check=True)
    assert symbol in offenses(tmp_path / "f.o")
