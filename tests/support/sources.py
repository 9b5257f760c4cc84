"""The project's sources, away from the checkout."""

import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
_BUILT = ".venv", ".git", ".*_cache", ".hypothesis", "build", "dist", "demo", "*.so", "runner-*", "__pycache__"


def copy_of_the_sources(folder):
    return shutil.copytree(ROOT, folder / "source", ignore=shutil.ignore_patterns(*_BUILT))


def sdist_of(source):
    subprocess.check_call([sys.executable, "-m", "build", "--no-isolation", "--sdist", source])
    return next(source.glob("dist/*.tar.gz"))
