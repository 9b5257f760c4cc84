"""Reading a versioned TOML file into dataclasses, with errors that name the key."""

import json
import os
import tomllib
from pathlib import Path
from typing import Any, ClassVar, TypeVar

from wbs.io._errors import InputError

_LARGEST_FILE = 1 << 22  # bytes

_T = TypeVar("_T")


class Strict:
    """The base of a dataclass that is read from a file."""

    __pydantic_config__: ClassVar[dict[str, Any]] = {"extra": "forbid", "strict": True, "allow_inf_nan": False}


def read_toml(path: str | os.PathLike[str], model: type[_T], what: str, newest: int, hint: str) -> _T:
    """Read a `what` of a version up to `newest`. The `hint` tells where a valid one comes from."""
    try:
        content = _parsed(Path(path), what, hint)
        version = content.pop("format_version", None)
        if type(version) is not int or version < 1:
            raise InputError(f"it is no {what}, since format_version is missing or not a whole number from 1 up")
        if version > newest:
            raise InputError(f"its format_version is {version}, and this release reads up to {newest}; upgrade wbs")
        return _validated(content, model)
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None


def _parsed(path: Path, what: str, hint: str) -> dict[str, Any]:
    if path.exists() and not path.is_file():
        raise InputError(f"it is a folder or a device, not a {what}")
    if path.stat().st_size > _LARGEST_FILE:
        raise InputError(f"it is no {what}, being larger than {_LARGEST_FILE >> 20} MiB")
    content = path.read_bytes()
    # Editors add byte-order marks. The code page of a comment does not matter.
    text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    try:
        parsed = tomllib.loads("\n".join(text.splitlines()))
        garbled = "\N{REPLACEMENT CHARACTER}" in repr(parsed)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid TOML ({error}); {hint}") from None
    if garbled:
        raise InputError("its text is in a legacy code page; save it as UTF-8")
    return parsed


def _validated(content: dict[str, Any], model: type[_T]) -> _T:
    from pydantic import TypeAdapter, ValidationError

    try:
        # By way of JSON, where strict validation accepts a table for a dataclass.
        return TypeAdapter(model).validate_json(json.dumps(content, default=str))
    except RecursionError:
        raise InputError("its tables are nested too deeply") from None
    except ValidationError as error:
        # A misspelled key is also a missing one, and the misspelling is what to show.
        fault = min(error.errors(), key=lambda e: e["type"] != "unexpected_keyword_argument")
        key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in fault["loc"])[1:80]
        known = {"unexpected_keyword_argument": f"unknown key {key!r}", "missing": f"the key {key!r} is missing"}
        other = (f"{key}: " if key else "") + fault["msg"].removeprefix("Value error, ")
        raise InputError(known.get(fault["type"], other)) from None
