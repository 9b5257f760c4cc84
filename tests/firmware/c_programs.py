"""Builds tests/firmware/c, whose only language is C."""

import fcntl
import subprocess
from functools import cache
from pathlib import Path

from tests.support.tools import require

ROOT = Path(__file__).parents[2]
CORE = ROOT / "firmware_shared"


@cache
def programs():
    """Their folder, brought up to date. Test processes share it, and take turns."""
    cmake = require("cmake", "cmake")
    folder = ROOT / "build/c"
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        # Unoptimized, which is quickest to build and asks the most of a runtime.
        subprocess.check_call([cmake, "-S", ROOT / "tests/firmware/c", "-B", folder, "-DCMAKE_BUILD_TYPE=None"])
        subprocess.check_call([cmake, "--build", folder, "--parallel", "2"])
    return folder
