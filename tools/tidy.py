"""Run clang-tidy on the given C++ files, one per processor at a time."""

import os
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pybind11

FLAGS = ["-std=c++17", "-Ifirmware_shared/include", "-isystem", pybind11.get_include()]
FLAGS += ["-isystem", sysconfig.get_path("include"), "-DWBS_MAX_RATE_HZ=4000"]


def passes(path: str) -> bool:
    """Print the findings in one file, if there are any."""
    run = subprocess.run(["clang-tidy", "--quiet", path, "--", *FLAGS], capture_output=True, text=True)
    if run.returncode:
        print(run.stdout or run.stderr, flush=True)
    return run.returncode == 0


def joined(paths: list[str]) -> str:
    """Write a file that includes them all, as the build does, so that pybind11 is parsed once."""
    unit = Path("build/tidy/bindings.cpp")
    unit.parent.mkdir(parents=True, exist_ok=True)
    unit.write_text("".join(f'#include "../../{path}"  // NOLINT(bugprone-suspicious-include)\n' for path in paths))
    return str(unit)


bindings = sorted(path for path in sys.argv[1:] if path.startswith("cpp/"))
units = [joined(bindings), *(path for path in sys.argv[1:] if path not in bindings)]
with ThreadPoolExecutor(os.cpu_count()) as pool:
    sys.exit(not all(list(pool.map(passes, units))))
