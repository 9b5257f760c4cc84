"""What the core asks of a Cortex-M4F and its runtime."""

import re
import subprocess

import pytest

from evaluation.emulated.build import CORE, ROOT, built, tool

TARGET = "-mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16"
WARNINGS = "-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wdouble-promotion -Wno-psabi -Werror"
# An instance of each class template, since a template's unused members are otherwise never compiled.
TEMPLATES = [
    "Sink<int>",
    "Stage<int, int>",
    "bp::BasicTransitMeter<3>",
    "bp::Ensemble<8>",
    "dsp::SignalHistory<50>",
    "ecg::ClassifierWithMemory<1>",
    "dsp::Cholesky<4>",
    "dsp::Filter<2>",
    "dsp::Nlms<8>",
    "dsp::WindowSum<8>",
    "dsp::RealFft<64>",
    "dsp::RingBuffer<float, 8>",
    "dsp::SlidingBlock<8, 32>",
    "ecg::BasicBeatClassifier<2>",
]

# All that the core may ask of a runtime: copying memory, and 64-bit integer arithmetic.
ALLOWED = re.compile(r"mem(cpy|move|set|cmp)|__aeabi_(u?ldivmod|u?l2f)")


def compiler():
    return tool("arm-none-eabi-g++")


def symbols(*binaries):
    # With a target, nm reads the machine code's symbols. Those for link-time optimization lack the runtime's calls.
    command = ["arm-none-eabi-nm", "--portability", "--target=elf32-littlearm", *binaries]
    listing = subprocess.check_output(command, text=True)
    return [line.split()[:2] for line in listing.splitlines() if line and not line.endswith(":")]


def offenses(*binaries):
    """What object files or archives need from outside and may not have, and their writable globals."""
    found = symbols(*binaries)
    needed = {name for name, kind in found if kind == "U"} - {name for name, kind in found if kind != "U"}
    return {name for name in needed if not ALLOWED.fullmatch(name)} | {name for name, kind in found if kind in "BbDdC"}


def with_uncalled_functions(code, folder):
    """Compiles code and keeps each inline function of wbs, called or not, but only what those need of the library."""
    whole, kept = folder / "whole.o", folder / "kept.o"
    flags = f"{TARGET} {WARNINGS} -std=c++17 -O2 -fno-exceptions -fno-math-errno -fkeep-inline-functions".split()
    flags += ["-ffunction-sections", "-fdata-sections", f"-I{CORE / 'include'}"]
    subprocess.run([compiler(), *flags, "-c", "-x", "c++", "-", "-o", whole], input=code, text=True, check=True)
    roots = [f"--undefined={name}" for name, kind in symbols(whole) if kind != "U" and re.match(r"_ZN[KRO]*3wbs", name)]
    subprocess.check_call(["arm-none-eabi-ld", "--relocatable", "--gc-sections", *roots, whole, "-o", kept])
    subprocess.check_call(["arm-none-eabi-strip", "--strip-unneeded", kept])
    return kept


def test_core_builds_without_warnings_heap_exceptions_double_libm_or_globals(tmp_path):
    headers = sorted(path.relative_to(CORE / "include") for path in CORE.glob("include/**/*.hpp"))
    code = "".join(f'#include "{header}"\n' for header in headers) + "static_assert(wbs::kMaxRateHz == 500);\n"
    code += "".join(f"template class wbs::{template};\n" for template in TEMPLATES)
    assert offenses(built("m4f") / "core/libwbs_core.a", with_uncalled_functions(code, tmp_path)) == set()


def test_the_build_reads_nothing_else_of_the_repository():
    folder = built("m4f")
    listing = subprocess.check_output([tool("ninja"), "-C", folder, "-t", "deps"], text=True)
    read = {(folder / line.strip()).resolve() for line in set(listing.splitlines()) if line.startswith(" ")}
    assert CORE / "include/wbs/dsp/math.hpp" in read
    assert [path for path in read if ROOT in path.parents and not {CORE, folder} & set(path.parents)] == []


def test_every_class_template_is_instantiated():
    text = "".join(header.read_text() for header in CORE.glob("include/**/*.hpp"))
    declared = re.findall(r"^template <.*>\n(?:class|struct) (\w+)", text, re.MULTILINE)
    assert set(declared) == {template.partition("<")[0].rpartition(":")[2] for template in TEMPLATES}


def test_an_offense_is_noticed_in_an_inline_function_that_nothing_calls(tmp_path):
    code = "#include <cmath>\nnamespace wbs { struct Stage { float f(float x) const { return std::log(x); } }; }"
    assert offenses(with_uncalled_functions(code, tmp_path)) == {"logf"}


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
    command = [compiler(), *TARGET.split(), "-Os", "-flto", "-ffat-lto-objects"]
    command += ["-c", "-x", "c++", "-", "-o", tmp_path / "f.o"]
    subprocess.run(command, input=code, text=True, check=True)
    assert symbol in offenses(tmp_path / "f.o")
