"""Keeping off what a later release wrote. docs/formats.md lists the formats."""

import json
from pathlib import Path

from wbs._base.errors import InputError

_LARGEST_FILE = 1 << 24  # bytes


def too_new(version: int, newest: int) -> str:
    """The cause and the cure."""
    return f"its format_version is {version}, and this release reads up to {newest}; upgrade wbs"


def refuse_later(path: Path, newest: int) -> None:
    """Raise `InputError` if a JSON file is of a later version. One that is missing or damaged is of none."""
    try:
        with path.open("rb") as file:
            version = json.loads(file.read(_LARGEST_FILE))["format_version"]
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return
    if isinstance(version, int) and version > newest:
        raise InputError(f"{path}: {too_new(version, newest)}")
