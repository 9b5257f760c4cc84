"""Beats in WFDB's annotation format. The wfdb package's writer takes 400 MB for two weeks of them."""

import struct
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

# An entry is 16 bits: a code in the upper six, and samples since the last entry in the lower ten.
_NOTHING, _NORMAL, _UNKNOWN, _NOTE, _SKIP, _CHANNEL, _TEXT = 0, 1, 13, 22, 59, 62, 63
_LONGEST_STEP, _LONGEST_SKIP = 1023, 2**31 - 1
_LAST_CHANNEL = 255


def write_beats(path: Path, samples: NDArray[np.int64], trusted: NDArray[np.bool_], lead: int, fs: float) -> None:
    """In the lead's own samples: N for a trusted beat, whatever its origin, and Q for a doubtful one."""
    text = f"## time resolution: {np.format_float_positional(fs, trim='-')}".encode()
    with path.open("wb") as file:
        file.write(_entry(_NOTE) + _entry(_TEXT, len(text)) + text + bytes(len(text) % 2))
        file.write(_skip(-1) + _entry(_NOTHING, 1))  # ends the definitions
        for i, (step, is_trusted) in enumerate(zip(map(int, np.diff(samples, prepend=0)), trusted, strict=True)):
            while step > _LONGEST_STEP:
                file.write(_skip(skipped := min(step, _LONGEST_SKIP)))
                step -= skipped
            file.write(_entry(_NORMAL if is_trusted else _UNKNOWN, step))
            if i == 0 and lead <= _LAST_CHANNEL:  # it holds for all that follow
                file.write(_entry(_CHANNEL, lead))
        file.write(_entry(_NOTHING))


def _entry(code: int, value: int = 0) -> bytes:
    return struct.pack("<H", code << 10 | value)


def _skip(samples: int) -> bytes:
    return _entry(_SKIP) + struct.pack("<hH", samples >> 16, samples & 0xFFFF)
