"""Beats in WFDB's annotation format. The wfdb package's writer takes 400 MB for two weeks of them."""

import struct
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from wbs._core.beat_labels import SYMBOLS_OF_LETTER

# An entry is 16 bits: a code in the upper six, and samples since the last entry in the lower ten.
_NOTHING, _NOTE, _SKIP, _CHANNEL, _TEXT = 0, 22, 59, 62, 63
_CODE_OF_SYMBOL = {"N": 1, "V": 5, "S": 9, "/": 12, "Q": 13}
_LONGEST_STEP, _LONGEST_SKIP = 1023, 2**31 - 1
_LAST_CHANNEL = 255


def write_beats(path: Path, samples: NDArray[np.int64], labels: NDArray[np.str_], lead: int, fs: float) -> None:
    """In the lead's own samples, with the symbol of each beat's class."""
    text = f"## time resolution: {np.format_float_positional(fs, trim='-')}".encode()
    with path.open("wb") as file:
        file.write(_entry(_NOTE) + _entry(_TEXT, len(text)) + text + bytes(len(text) % 2))
        file.write(_skip(-1) + _entry(_NOTHING, 1))  # ends the definitions
        for i, (step, label) in enumerate(zip(map(int, np.diff(samples, prepend=0)), labels.tolist(), strict=True)):
            while step > _LONGEST_STEP:
                file.write(_skip(skipped := min(step, _LONGEST_SKIP)))
                step -= skipped
            file.write(_entry(_CODE_OF_SYMBOL[SYMBOLS_OF_LETTER[label][0]], step))
            if i == 0 and lead <= _LAST_CHANNEL:  # it holds for all that follow
                file.write(_entry(_CHANNEL, lead))
        file.write(_entry(_NOTHING))


def _entry(code: int, value: int = 0) -> bytes:
    return struct.pack("<H", code << 10 | value)


def _skip(samples: int) -> bytes:
    return _entry(_SKIP) + struct.pack("<hH", samples >> 16, samples & 0xFFFF)
