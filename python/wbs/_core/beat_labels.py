"""The classes of beats as letters, as the core's codes and as the symbols of WFDB annotations."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wbs._base.errors import InputError
from wbs._core.generated.ecg import BEAT_LABELS

_LETTER_OF_LABEL = {"": "", "normal": "N", "supraventricular": "S", "ventricular": "V", "paced": "P", "unknown": "Q"}
_LETTERS = np.array([_LETTER_OF_LABEL[label] for label in BEAT_LABELS], "U1")
# After AAMI EC57, but with paced beats apart. The first symbol is the one that we write. Only references have F.
SYMBOLS_OF_LETTER = {"N": "NLRBejn", "S": "SAaJ", "V": "VEr", "P": "/", "F": "F", "Q": "Qf?"}
LETTER_OF_SYMBOL = {symbol: letter for letter, symbols in SYMBOLS_OF_LETTER.items() for symbol in symbols}


def letters_of(codes: NDArray[np.int64]) -> NDArray[np.str_]:
    """A beat that was not classified has the empty string."""
    return _LETTERS[codes]


def codes_of(letters: ArrayLike) -> NDArray[np.int64]:
    """Raises `InputError` for anything but our letters and the empty string."""
    given = np.asarray(letters, str)
    is_letter = given[:, None] == _LETTERS
    if not is_letter.any(axis=1).all():
        raise InputError(f"a beat's label must be N, S, V, P or Q, not {str(given[~is_letter.any(axis=1)][0])!r}")
    return np.asarray(is_letter.argmax(axis=1), np.int64)


def with_letters(rows: NDArray[np.void]) -> NDArray[np.void]:
    """The core's table of classified beats, as users get it."""
    names = rows.dtype.names or ()
    beats = np.empty(len(rows), [(name, "U1" if name == "label" else rows.dtype[name]) for name in names])
    for name in names:
        beats[name] = letters_of(rows[name]) if name == "label" else rows[name]
    return beats
