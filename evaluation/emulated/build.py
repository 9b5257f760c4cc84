"""Builds firmware_shared/boards for each processor. Run as a module, it prints the sizes of the devices' images."""

import fcntl
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CORE = ROOT / "firmware_shared"
MACHINES = {"m4f": "mps2-an386", "m0plus": "mps2-an385"}  # QEMU's, by processor
HOST = "host"
AARCH64 = "aarch64"  # Linux, with the optimization of the Python extension
KINDS = ("ring", "patch", "wrist", "cuff")

_ARM = "gcc-arm-none-eabi libnewlib-arm-none-eabi libstdc++-arm-none-eabi-newlib"
_PACKAGES = {"arm-none-eabi-g++": _ARM, "clang++": "clang", "ninja": "ninja-build"}
_PACKAGES |= {"aarch64-linux-gnu-g++": "g++-aarch64-linux-gnu", "qemu-aarch64": "qemu-user"}


class MissingToolError(FileNotFoundError):
    """A program is not on this machine."""


def tool(program: str) -> str:
    if path := shutil.which(program):
        return path
    raise MissingToolError(f"needs {program} (on Debian: {_PACKAGES.get(program, program)})")


@cache
def built(target: str) -> Path:
    """The folder of a processor's programs, or the host's, brought up to date. Processes share it, and take turns."""
    if target == HOST:
        options = ["-DCMAKE_CXX_FLAGS=-O1", "-DWBS_MAX_RATE_HZ=4000"]  # the capacity of the Python extension
    elif target == AARCH64:
        options = [f"-DCMAKE_CXX_COMPILER={tool('aarch64-linux-gnu-g++')}", "-DCMAKE_EXE_LINKER_FLAGS=-static"]
        options += ["-DCMAKE_BUILD_TYPE=Release", "-DWBS_MAX_RATE_HZ=4000"]
    else:
        tool("arm-none-eabi-g++")
        options = [f"-DCMAKE_TOOLCHAIN_FILE={CORE / 'boards/mps2/toolchain.cmake'}", f"-DWBS_CPU={target}"]
        options += ["-DWBS_WERROR=ON"]
    options += ["-GNinja", f"-DCMAKE_MAKE_PROGRAM={tool('ninja')}", "--no-warn-unused-cli"]
    folder = ROOT / "build/firmware" / target
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        _quietly(tool("cmake"), "-S", CORE / "boards", "-B", folder, *options)
        _quietly(tool("cmake"), "--build", folder, "--parallel", "2", *["--target", "wbs_core"] * (target == HOST))
    return folder


def sizes(image: Path) -> tuple[int, int]:
    """The bytes of flash, and of static RAM without the stack and without what would lie off the chip."""
    listing = subprocess.check_output(["arm-none-eabi-size", "--format=sysv", image], text=True)
    found = {name: int(size) for name, size, _ in (line.split() for line in listing.splitlines() if line[:1] == ".")}
    flash = sum(found.get(section, 0) for section in (".text", ".rodata", ".ARM.exidx", ".data"))
    return flash, found.get(".data", 0) + found.get(".bss", 0)


def _quietly(*command: str | Path) -> None:
    run = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if run.returncode:
        raise RuntimeError(f"the firmware does not build:\n{run.stdout}")


def main() -> None:
    try:
        images = [built(target) / f"{kind}.elf" for target in MACHINES for kind in KINDS]
    except (MissingToolError, RuntimeError) as error:
        sys.exit(str(error))
    print(f"{'Image':40}{'Flash':>8}{'RAM':>8}")
    for image in images:
        print("{:40}{:8}{:8}".format(str(image.relative_to(ROOT)), *sizes(image)))


if __name__ == "__main__":
    main()
