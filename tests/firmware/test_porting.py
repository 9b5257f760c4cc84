"""What docs/start-firmware.md and docs/porting.md promise."""

import re
import shutil
import subprocess

import pytest

from evaluation.emulated.build import CORE, HOST, ROOT, tool
from tests.firmware.c_programs import INCLUDE, SOURCES, STRICT_C, library, program

M4F = "-mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16"
CPUS = {"m4f": M4F, "m0plus": "-mcpu=cortex-m0plus -mthumb"}
BEAT_SOURCES = re.compile(r"c/wbs_beat|dsp/\w+|ecg/(qrs_\w+|beat_detector|beat_selector|ecg_history)")


def guides_program():
    code = re.search(r"```c\n(.*?)```", (ROOT / "docs/start-firmware.md").read_text(), re.DOTALL)[1]
    return code + "int main(void) { return start(); }\n"


def test_the_example_hears_the_heart_and_its_arrest():
    *beats, alarm = subprocess.check_output([program(CORE / "examples/heart_monitor.c")], text=True).splitlines()
    assert [line.split()[2:] for line in beats] == 14 * [["75", "bpm"]]
    assert alarm.endswith("asystole raised")
    assert 15_600 <= int(alarm.split()[0]) <= 16_350


def test_a_project_in_c_alone_builds_the_core_for_its_processor_with_the_flags_for_the_same_bits(tmp_path):
    # The example's project, around the guide's shorter program, so that most of the core need not be compiled again.
    core = shutil.copytree(CORE, tmp_path / "firmware_shared")
    for source in list(core.glob("src/*/*.cpp")):
        if not BEAT_SOURCES.fullmatch(f"{source.parent.name}/{source.stem}"):
            source.unlink()
    (core / "examples/heart_monitor.c").write_text(guides_program())
    tool("arm-none-eabi-g++")
    options = ["-DCMAKE_SYSTEM_NAME=Generic", "-DCMAKE_C_COMPILER=arm-none-eabi-gcc", f"-DCMAKE_C_FLAGS={M4F}"]
    options += ["-DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY", "-DCMAKE_EXE_LINKER_FLAGS=--specs=nosys.specs"]
    subprocess.check_call([tool("cmake"), "-S", core / "examples", "-B", tmp_path / "build", *options])
    commands = subprocess.check_output(["cmake", "--build", tmp_path / "build", "--verbose"], text=True).splitlines()

    compiles = [command for command in commands if " -c " in command]
    assert len(compiles) > 5
    assert all(M4F in command and "-ffp-contract=off -fno-math-errno" in command for command in compiles)
    (link,) = (command for command in commands if "-o heart_monitor " in command)
    assert "arm-none-eabi-gcc " in link
    assert "stdc++" not in link


@pytest.mark.parametrize("cpu", CPUS)
def test_every_stage_and_device_links_for_a_cortex_m_without_the_cpp_runtime(cpu, tmp_path):
    inputs = [SOURCES / "mistakes.c", library(cpu), "-lm", "--specs=nosys.specs"]
    subprocess.check_call(["arm-none-eabi-gcc", *CPUS[cpu].split(), *STRICT_C, INCLUDE, *inputs], cwd=tmp_path)
    declared = re.findall(r"\b(wbs_\w+_init)\(", "".join(path.read_text() for path in CORE.glob("include/wbs/c/*.h")))
    linked = subprocess.check_output(["arm-none-eabi-nm", tmp_path / "a.out"], text=True)
    assert [name for name in declared if name not in linked] == []


def test_a_program_takes_only_its_own_stage(tmp_path):
    (tmp_path / "guide.c").write_text(guides_program())
    subprocess.check_call([program(tmp_path / "guide.c")])
    names = subprocess.check_output(["nm", "--demangle", program(tmp_path / "guide.c")], text=True)
    assert "wbs::ecg::BeatDetector::push" in names
    assert not re.search(r"Delineator|wbs::(ppg|bp|care|motion|link|device)::", names)


def test_a_state_sized_for_another_rate_does_not_link(tmp_path):
    command = [tool("cc"), INCLUDE, CORE / "examples/heart_monitor.c", library(HOST), "-lm"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode != 0
    assert "wbs_alarm_init_for_max_rate_500" in run.stderr


@pytest.mark.parametrize("flag", ["-Ofast", "-ffinite-math-only"])
def test_flags_that_do_away_with_nan_are_refused(flag):
    run = subprocess.run([tool("c++"), flag, "-E", INCLUDE, CORE / "src/dsp/math.cpp"], capture_output=True, text=True)
    assert "wbs needs NaN" in run.stderr


def test_no_two_sources_share_a_name():
    """Vendors' makefiles put all objects into one folder."""
    names = [source.name for source in CORE.glob("src/**/*.cpp")]
    assert sorted(names) == sorted(set(names))
