"""Programs over the C interface, linked with the builds of the core that the other firmware tests use."""

import os
import subprocess
from functools import cache
from pathlib import Path

from evaluation.emulated.build import CORE, HOST, built, tool

SOURCES = Path(__file__).with_name("c")
STRICT_C = [
    "-std=c99",
    "-pedantic-errors",
    "-Wall",
    "-Wextra",
    "-Wshadow",
    "-Wconversion",
    "-Wstrict-prototypes",
    "-Werror",
]
INCLUDE = f"-I{CORE / 'include'}"


def library(target):
    return built(target) / "core/libwbs_core.a"


@cache
def program(source):
    """A file of SOURCES, or any other by its path, built for the host. C is linked by the C compiler."""
    source, archive = SOURCES / source, library(HOST)
    compiler = [tool("cc"), *STRICT_C] if source.suffix == ".c" else [tool("c++"), "-std=c++17", "-ffp-contract=off"]
    path = archive.parents[1] / f"c_{source.stem}"
    fresh = path.with_suffix(f".{os.getpid()}")  # another test process may be running the last one
    subprocess.check_call([*compiler, "-DWBS_MAX_RATE_HZ=4000", INCLUDE, source, archive, "-lm", "-o", fresh])
    return fresh.replace(path)
