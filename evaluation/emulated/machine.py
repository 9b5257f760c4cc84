"""Runs the programs of firmware_shared/boards, under QEMU or on the host."""

import subprocess
import tempfile
from pathlib import Path

from evaluation.emulated.build import AARCH64, MACHINES, MissingToolError, built, tool
from wbs._core import USABLE_PATHS, _baseline

_LONGEST = 300  # s; a program that takes this long hangs


def command(target: str, program: str) -> list[str]:
    """The target is a processor or a path of the host. The program reads `input` and writes `output` where it runs."""
    if target in USABLE_PATHS:
        installed = Path(_baseline.__file__).with_name(f"{program}-{target}")
        if not installed.exists():
            raise MissingToolError(f"needs {installed.name}, which comes with an editable install (make tools)")
        return [str(installed)]
    if target == AARCH64:
        return [tool("qemu-aarch64"), str(built(AARCH64) / program)]
    qemu = [tool("qemu-system-arm"), "-M", MACHINES[target], "-nodefaults", "-display", "none"]
    return [*qemu, "-semihosting-config", "enable=on,target=native", "-kernel", f"{built(target) / program}.elf"]


def execute(target: str, program: str, given: bytes) -> bytes:
    """The program's output for this input. On the M4F, an instruction takes exactly a nanosecond."""
    arguments = command(target, program) + (["-icount", "shift=0"] if target == "m4f" else [])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "input").write_bytes(given)
        run = subprocess.run(arguments, cwd=folder, capture_output=True, text=True, timeout=_LONGEST)
        if run.returncode:
            raise RuntimeError(f"{program} failed on the {target}: {run.stderr.strip()}")
        return (folder / "output").read_bytes()
