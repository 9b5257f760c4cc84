"""A WFDB annotation file's labels, decoded by the wfdb package from a copy that it can take.

The package never returns from a "## " note that it does not know, and takes "::" in a path for a chain of protocols.
"""

import re
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wbs._base.errors import InputError, decoding
from wbs.io._wfdb_header import Header, lines_of

# A note is a word of its length and the code 63, then its text.
_DIRECTIVE = re.compile(rb"\xfc(## )(time resolution: \d)?")


class Annotations(NamedTuple):
    """Symbols are the standard's, whatever the file defines. `fs` is the file's own, or else its header's."""

    samples: NDArray[np.int64]
    symbols: NDArray[np.str_]
    fs: float | None
    notes: NDArray[np.str_]


def read_annotations(path: Path) -> Annotations:
    """Read every label of a file such as 100.atr."""
    import wfdb

    content = path.read_bytes()
    if not path.suffix or len(content) % 2 or not content.endswith(b"\0\0"):
        raise InputError(f"{path} is neither a .csv table nor a whole WFDB annotation file, such as 100.atr")
    with tempfile.TemporaryDirectory(prefix="wbs-") as folder, decoding(str(path)):
        Path(folder, "record.atr").write_bytes(_with_one_directive(content))
        marks = wfdb.rdann(str(Path(folder, "record")), "atr")
    notes = np.array([note.strip("\0") for note in marks.aux_note], dtype=str)
    rate = marks.fs or _rate_in(path.with_suffix(".hea"))
    return Annotations(marks.sample, np.array(marks.symbol, dtype=str), rate, notes)


def _with_one_directive(content: bytes) -> bytes:
    """Make plain notes of all directives but the first that gives the rate."""
    plain, has_rate = bytearray(content), False
    for directive in _DIRECTIVE.finditer(content):
        start = directive.start(1)
        if start % 2:
            continue  # beats whose bytes happen to spell it
        if directive[2] and not has_rate and content[start - 2] >= directive.end() - start:
            has_rate = True
        else:
            plain[start] = ord(" ")
    return bytes(plain)


def _rate_in(header: Path) -> float | None:
    if lines := lines_of(header):
        with ExitStack() as cleanup, suppress(InputError):
            return float(Header(header, lines, cleanup).fields.fs)
    return None
