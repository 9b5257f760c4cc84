"""Reading a versioned TOML file into dataclasses, with errors that name the key.

What editors, web pages and typing do to a file is undone where that leaves only one meaning.
"""

import json
import os
import re
import tomllib
import unicodedata
from contextlib import suppress
from pathlib import Path
from typing import Any, ClassVar, TypeVar

from wbs._base.errors import InputError
from wbs._base.versions import too_new

_LARGEST_FILE = 1 << 22  # bytes
_FENCE = re.compile(r"\A(\s*)```\w*[ \t]*$(.*)^```\s*\Z", re.DOTALL | re.MULTILINE)
_ODD_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f\u3000]")
_TYPOGRAPHY = str.maketrans("\u201c\u201d\u201e\u2018\u2019\u2212", '"""\'\'-', "\u200b\ufeff")
_PLAIN_NUMBER = re.compile(r"\s*[+-]?[0-9]{1,18}(\.[0-9]+)?\s*")

_T = TypeVar("_T")


class Strict:
    """The base of a dataclass that is read from a file."""

    __pydantic_config__: ClassVar[dict[str, Any]] = {"extra": "forbid", "strict": True, "allow_inf_nan": False}


def read_toml(path: str | os.PathLike[str], model: type[_T], what: str, newest: int, hint: str) -> _T:
    """Read a `what` of a version up to `newest`. The `hint` tells where a valid one comes from."""
    try:
        content = _parsed(Path(path), what, hint)
        version = _as_number(content.pop("format_version", None))
        if type(version) is not int or version < 1:
            raise InputError(f"it is no {what}, since format_version is missing or not a whole number from 1 up")
        if version > newest:
            raise InputError(too_new(version, newest))
        return validated(content, model)
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None


def plain_word(text: str) -> str:
    """A choice as it is spelled here, whatever its case or width, and less a closing period."""
    return unicodedata.normalize("NFKC", text).strip().removesuffix(".").lower()


def _as_number(value: Any) -> Any:
    """The number in quotes, or else the value itself. "1,234" has two meanings, and stays text."""
    if isinstance(value, str) and _PLAIN_NUMBER.fullmatch(value):
        return float(value) if "." in value else int(value)
    return value


def _parsed(path: Path, what: str, hint: str) -> dict[str, Any]:
    if path.exists() and not path.is_file():
        raise InputError(f"it is a folder or a device, not a {what}")
    if path.stat().st_size > _LARGEST_FILE:
        raise InputError(f"it is no {what}, being larger than {_LARGEST_FILE >> 20} MiB")
    content = path.read_bytes()
    # Editors add byte-order marks. The code page of a comment does not matter.
    text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    text = _ODD_SPACE.sub(" ", unicodedata.normalize("NFC", re.sub("\r\n?", "\n", text)))
    text = _FENCE.sub(r"\1\2", text)  # the lines keep their numbers
    if not text.strip():
        raise InputError(f"the file is empty, and lacks even a format_version; {hint}")
    try:
        parsed = _loads(text)
        garbled = "\N{REPLACEMENT CHARACTER}" in repr(parsed)
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        quoted = ": " + repr(text.split("\n")[int(line[1]) - 1].strip()[:60]) if line else ""
        raise InputError(f"it is not valid TOML ({error}){quoted}; {hint}") from None
    if garbled:
        raise InputError("its text is in a legacy code page; save it as UTF-8")
    return parsed


def _loads(text: str) -> dict[str, Any]:
    with suppress(tomllib.TOMLDecodeError):
        return tomllib.loads(text)
    return tomllib.loads(text.translate(_TYPOGRAPHY))  # only now, as curly quotes are fine within text


def _respell(content: Any, fault: Any) -> None:
    """Mend a refused value in place, if it is a number in quotes or a choice in another spelling."""
    if not isinstance(fault["input"], str) or not fault["loc"]:
        return
    *parents, key = fault["loc"]
    with suppress(LookupError, TypeError):  # a union's member is in the path, and not in the content
        for parent in parents:
            content = content[parent]
        if fault["type"] in {"int_type", "float_type"}:
            content[key] = _as_number(content[key])
        elif fault["type"] in {"literal_error", "enum"}:
            content[key] = plain_word(content[key])


def validated(content: dict[str, Any], model: type[_T]) -> _T:
    from pydantic import TypeAdapter, ValidationError

    def validate() -> _T:
        # By way of JSON, where strict validation accepts a table for a dataclass.
        return TypeAdapter(model).validate_json(json.dumps(content, default=str))

    try:
        try:
            return validate()
        except ValidationError as error:
            for fault in error.errors():
                _respell(content, fault)
            return validate()
    except RecursionError:
        raise InputError("its tables are nested too deeply") from None
    except ValidationError as error:
        # A misspelled key is also a missing one, and the misspelling is what to show.
        fault = min(error.errors(), key=lambda e: e["type"] != "unexpected_keyword_argument")
        key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in fault["loc"])[1:80]
        known = {"unexpected_keyword_argument": f"unknown key {key!r}", "missing": f"the key {key!r} is missing"}
        other = (f"{key}: " if key else "") + fault["msg"].removeprefix("Value error, ")
        raise InputError(known.get(fault["type"], other)) from None
