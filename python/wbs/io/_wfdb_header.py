"""A WFDB header's words, and a stand-in for a record that the wfdb package would misread.

The package drops what is not ASCII, so that µV becomes V. It takes the rest of a line for the signal's name once a
unit or a gain has a character that it does not expect. It refuses the format's own date for none, 0/0/0, and reads
a record of no stated length only whole. And it opens files through fsspec, for which "::" in a path chains protocols.
"""

import codecs
import re
import shutil
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from wbs._base.errors import InputError, decoding

LARGEST_HEADER = 4 << 20  # bytes

Lines = list[list[str]]

_RATE, _LENGTH, _DATE = 2, 3, 5  # words of the record's line
_GAIN, _NAME = 2, 8  # words of a signal's line
_PLAIN_FILE = re.compile(r"[-\w]*\.?\w*|~", re.ASCII)
_PLAIN_UNIT = re.compile(r"[-\w^?%/]*", re.ASCII)


def lines_of(header: Path, *, comments: bool = False) -> Lines:
    """The words of a header's lines, or of its comments. The wfdb package would take too long over thousands."""
    try:
        if not header.is_file() or header.stat().st_size > LARGEST_HEADER:
            return []
        lines = header.read_bytes().removeprefix(codecs.BOM_UTF8).splitlines()
    except OSError:
        return []
    return [[*map(_text, words)] for line in lines if (words := line.split()) and words[0].startswith(b"#") == comments]


def _text(word: bytes) -> str:
    try:
        return word.decode()
    except UnicodeError:
        return word.decode("latin-1")


def has_segments(lines: Lines) -> bool:
    """Whether the lines after the first name segments, and not signals."""
    return bool(lines) and "/" in lines[0][0]


class Header:
    """`fields` are the wfdb package's, with names and units as the file spells them. It decodes `record`."""

    def __init__(self, path: Path, lines: Lines, cleanup: ExitStack) -> None:
        import wfdb

        self.path, self.record, self._cleanup = path, path.with_suffix(""), cleanup
        self._signals = [] if has_segments(lines) else lines[1:]
        self._plain = _respelled(lines)
        self._stands_in = False
        if self._plain != lines or "::" in str(path):
            self._stand_in()
        with decoding(f"the header {path.name}"):
            self.fields: Any = wfdb.rdheader(str(self.record))
            # It reads as far as it understands: 1e3 as 1 Hz, and -500 as the default of 250.
            if len(lines[0]) > _RATE and not abs(float(rate := lines[0][_RATE].split("/")[0]) - self.fields.fs) < 1e-6:
                raise InputError(f"the rate in {path.name} must be a plain positive number, not {rate[:20]}")
            for i, words in enumerate(self._signals):
                self.fields.file_name[i] = words[0]
                if len(words) > _GAIN and (unit := words[_GAIN].partition("/")[2]):
                    self.fields.units[i] = unit
                if not (name := " ".join(words[_NAME:])).isascii() or (name and self._stands_in):
                    self.fields.sig_name[i] = name

    def state_length(self, frames: int) -> None:
        """For a header that leaves it out, or gives 0."""
        first = self._plain[0]
        first[_RATE : _LENGTH + 1] = [first[_RATE] if len(first) > _RATE else str(self.fields.fs), str(frames)]
        self.fields.sig_len = frames
        self._stand_in()

    def _stand_in(self) -> None:
        folder = Path(self._cleanup.enter_context(tempfile.TemporaryDirectory(prefix="wbs-")))
        self.record, self._stands_in = folder / "record", True
        lines, links = [list(words) for words in self._plain], dict[Path, str]()
        for words, (name, *_) in zip(lines[1:], self._signals, strict=False):
            if Path(name).name == name:  # any other stays, for the package to refuse
                words[0] = links.setdefault(self.path.parent / name, f"signals{len(links)}")
        for file, link in links.items():
            if file.is_file():
                try:
                    (folder / link).symlink_to(file)
                except OSError:  # Windows allows links only to some
                    shutil.copyfile(file, folder / link)
        self.record.with_suffix(".hea").write_text("".join(" ".join(words) + "\n" for words in lines), "utf-8")


def _respelled(lines: Lines) -> Lines:
    plain = [list(words) for words in lines]
    for first in plain[:1]:
        first[0] = re.sub(r"[^-\w/]", "_", first[0], flags=re.ASCII)
        if first[_DATE:] and not first[_DATE].strip("0/"):
            del first[_DATE:]
    for words in [] if has_segments(lines) else plain[1:]:
        if Path(words[0]).name == words[0] and not _PLAIN_FILE.fullmatch(words[0]):
            words[0] = "signals"
        if len(words) > _GAIN:
            gain, slash, unit = words[_GAIN].partition("/")
            words[_GAIN] = re.sub(r"(?<=[\d.])E", "e", gain) + slash + (unit if _PLAIN_UNIT.fullmatch(unit) else "NU")
    return plain
