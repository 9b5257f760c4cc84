"""Run clang-tidy on the given C++ files, one per processor at a time."""

import os
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor

import pybind11

FLAGS = ["-std=c++17", "-Ifirmware_shared/include", "-isystem", pybind11.get_include()]
FLAGS += ["-isystem", sysconfig.get_path("include"), "-DWBS_MAX_RATE_HZ=4000"]


def passes(path: str) -> bool:
    """Print the findings in one file, if there are any."""
    run = subprocess.run(["clang-tidy", "--quiet", path, "--", *FLAGS], capture_output=True, text=True)
    if run.returncode:
        print(run.stdout or run.stderr, flush=True)
    return run.returncode == 0


with ThreadPoolExecutor(os.cpu_count()) as pool:
    sys.exit(not all(list(pool.map(passes, sys.argv[1:]))))
