"""The core compiles for a 32-bit RISC-V microcontroller.

Debian has no C++ library for bare RISC-V. The core needs only the headers of one, so Clang is given the Arm compiler's.
"""

import subprocess

from evaluation.emulated.build import CORE, tool

TARGET = "--target=riscv32-unknown-elf -march=rv32imafc -mabi=ilp32f"
FLAGS = "-std=c++17 -ffp-contract=off -fno-math-errno -fno-exceptions -fno-rtti -Wall -Wextra -Werror"
HEADERS = ["algorithm", "array", "cmath", "cstring", "limits", "optional"]
RISC_V = 243


def library_folders():
    command = [tool("arm-none-eabi-g++"), "-E", "-v", "-x", "c++", "-"]
    listing = subprocess.run(command, input="", capture_output=True, text=True, check=True).stderr
    folders = listing.partition("<...> search starts here:")[2].partition("End of search list")[0].split()
    return [folder for folder in folders if "arm-none-eabi/include" in folder or "newlib" in folder]


def test_every_source_compiles(tmp_path):
    compiler = [tool("clang++"), *TARGET.split(), *FLAGS.split(), "-nostdlibinc", f"-I{CORE / 'include'}"]
    compiler += [f"-isystem{folder}" for folder in library_folders()]
    (tmp_path / "library.hpp").write_text("".join(f"#include <{header}>\n" for header in HEADERS))
    subprocess.check_call([*compiler, "-fpch-instantiate-templates", "library.hpp", "-o", "library.pch"], cwd=tmp_path)
    sources = sorted(CORE.glob("src/**/*.cpp"))
    for source in sources:
        subprocess.check_call([*compiler, "-include-pch", "library.pch", "-c", source, "-o", "part.o"], cwd=tmp_path)
        elf = (tmp_path / "part.o").read_bytes()
        assert (elf[4], elf[18]) == (1, RISC_V)  # 32 bits, and the machine
    assert sources
