"""Programs that a test needs and a user may lack."""

import shutil

import pytest


def require(program, packages):
    """The program's path. Without it, the test is skipped."""
    return shutil.which(program) or pytest.skip(f"needs {program} (on Debian: {packages})")
