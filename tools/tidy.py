"""Run clang-tidy on the given C and C++ files, one per processor at a time."""

import os
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pybind11

FLAGS = ["-std=c++17", "-Ifirmware_shared/include", "-isystem", pybind11.get_include()]
FLAGS += ["-isystem", sysconfig.get_path("include"), "-DWBS_MAX_RATE_HZ=4000"]
# The C headers are checked as C, since the checks for C++ would refuse their typedefs.
C_OPTIONS = [r"--header-filter=(firmware_shared|tests)/.*\.h$", "--", "-std=c99", "-Ifirmware_shared/include"]
# Files that are parsed as one unit, by their folder, since their shared headers cost more than they do.
UNITS = {"cpp/": "bindings", "firmware_shared/src/c/": "c_interface"}


def passes(path: str) -> bool:
    """Print the findings in one file, if there are any."""
    options = C_OPTIONS if path.endswith(".c") else ["--", *FLAGS]
    run = subprocess.run(["clang-tidy", "--quiet", path, *options], capture_output=True, text=True)
    if run.returncode:
        print(run.stdout or run.stderr, flush=True)
    return run.returncode == 0


def joined(name: str, members: list[str]) -> str:
    """Write a file that includes them all."""
    unit = Path(f"build/tidy/{name}.cpp")
    unit.parent.mkdir(parents=True, exist_ok=True)
    unit.write_text("".join(f'#include "../../{path}"  // NOLINT(bugprone-suspicious-include)\n' for path in members))
    return str(unit)


paths = sorted(sys.argv[1:])
units = [joined(name, [path for path in paths if path.startswith(folder)]) for folder, name in UNITS.items()]
units += [path for path in paths if not path.startswith(tuple(UNITS))]
with ThreadPoolExecutor(os.cpu_count()) as pool:
    sys.exit(not all(list(pool.map(passes, units))))
