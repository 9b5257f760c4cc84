"""The source archive holds the project, and nothing else that lies in a checkout."""

import tarfile

from tests.support.sources import copy_of_the_sources, sdist_of

FOLDERS = [
    "benchmarks",
    "cpp",
    "docs",
    "evaluation",
    "firmware_shared",
    "fitting",
    "python",
    "schema",
    "tests",
    "tools",
]


def test_it_holds_the_sources_and_no_leftovers(tmp_path):
    source = copy_of_the_sources(tmp_path)
    wanted = {"PKG-INFO"}
    for name in FOLDERS:
        wanted |= {path.relative_to(source).as_posix() for path in (source / name).rglob("*") if path.is_file()}
    wanted |= {".clang-format", ".clang-tidy", ".gitignore", "CMakeLists.txt", "LICENSE", "Makefile", "README.md"}
    for leftover in ["token.txt", "ward/center.sqlite", "python/wbs/_core/old.so", "tools/__pycache__/old.pyc"]:
        (source / leftover).parent.mkdir(exist_ok=True)
        (source / leftover).write_text("private")

    with tarfile.open(sdist_of(source)) as archive:
        assert {name.partition("/")[2] for name in archive.getnames()} == wanted | {"pyproject.toml"}
