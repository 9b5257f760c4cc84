"""A file as text, whatever its encoding and line ends."""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from wbs._base.errors import InputError
from wbs._signals.kinds import Kind, recognize

MAX_GIGABYTES = 500  # two weeks of twelve leads at 1000 Hz take about 110
MAX_LINE = 100_000  # characters
_HEAD = 1 << 18  # characters
_HEAD_LINES = 2000
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_LATIN = ["cp1251", "cp932", "gb18030", "big5", "cp949", "cp1253"]


@dataclass(frozen=True)
class Text:
    """A file's encoding and first lines. Only a line past the limit is cut short."""

    path: Path
    encoding: str
    lines: list[str]
    is_whole: bool

    def open(self) -> TextIO:
        """The whole text. A damaged byte spoils only its own cell."""
        return self.path.open(encoding=self.encoding, errors="replace")


def recognizes(head: bytes) -> bool:
    """Whether a file's first bytes look like text. Fixed-width exports leave a few NULs in it."""
    if _wide_encoding(head):
        return True
    return not re.search(rb"[\x01-\x08\x0e-\x19]", head) and head.count(0) <= len(head) / 20


def peek(path: Path) -> Text:
    """Decode the beginning of a file."""
    if (size := path.stat().st_size / 1e9) > MAX_GIGABYTES:
        raise InputError(f"it has {size:.0f} GB, and the limit for a table is {MAX_GIGABYTES}; split it")
    with path.open("rb") as binary:
        encoding = _encoding(binary.read(_HEAD))
    with Text(path, encoding, [], is_whole=False).open() as file:
        head = without_nul(file.read(_HEAD))
    lines = head.split("\n", _HEAD_LINES)
    is_whole = len(head) < _HEAD and len(lines) <= _HEAD_LINES
    if not is_whole and (len(lines) > _HEAD_LINES or len(lines[-1]) <= MAX_LINE):
        lines.pop()
    return Text(path, encoding, lines, is_whole)


def without_nul(text: str) -> str:
    """Spaces in place of NULs, at which a parser would take a cell to end."""
    return text.replace("\0", " ")


def long_line(number: int) -> InputError:
    """The error for a line past the limit."""
    return InputError(f"line {number} is longer than the limit of {MAX_LINE} characters; give each sample a row")


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    for encoding in ("utf-16-le", "utf-16-be"):  # without a mark
        text = head[:512].decode(encoding, errors="replace")
        if "\n" in text and len(re.findall(r"[ -~\t\r\n]", text)) > 0.8 * len(text):
            return None if re.search(r"[\x00-\x08]", text) else encoding
    return None


def _encoding(head: bytes) -> str:
    if wide := _wide_encoding(head):
        return wide
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)  # which lets the last character be cut in two
    except UnicodeDecodeError:
        return "utf-8-sig" if head.startswith(codecs.BOM_UTF8) else _legacy_encoding(head)
    return "utf-8-sig"


def _legacy_encoding(head: bytes) -> str:
    # A lone accent or micro sign is too little for a detector, and says Western Europe.
    if not re.search(rb"[\x80-\xff]{3}", head):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb'[^,;\t\r\n"]*[\x80-\xff][^,;\t\r\n"]*', head[:8192]))
    # A few titles fit several encodings. One in which they name signals is the right one.
    fits = list(from_bytes(words, cp_isolation=_NOT_LATIN))
    best = max(fits, key=lambda fit: any(recognize(word) is not Kind.OTHER for word in str(fit).split()), default=None)
    return best.encoding if best else "cp1252"
