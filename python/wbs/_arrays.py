"""Arrays on their way into the core, and tables on their way out."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wbs._base.errors import InputError

Samples: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float32]
Table: TypeAlias = NDArray[np.void]

MAX_CHANNELS = 64
_READ_IN_PLACE = frozenset(np.dtype(code) for code in "fd" + np.typecodes["AllInteger"])


def as_samples(values: ArrayLike, name: str) -> Samples:
    """`values` as an (n,) or (n, channels) array that the core reads; a copy only where the dtype demands one."""
    # A plain array or list takes the shortest way, since this runs for every chunk of a stream.
    given = np.asarray(values) if isinstance(values, list) else values
    array = given if type(given) is np.ndarray and given.dtype in _READ_IN_PLACE else _as_real(given, name)
    if array.ndim == 1:
        return array
    if array.ndim != 2:
        raise InputError(f"{name} must have the shape (n,) or (n, channels), not {array.shape}")
    if not 1 <= array.shape[1] <= MAX_CHANNELS:
        raise InputError(
            f"{name} has the shape {array.shape}, but needs one column per channel and 1 to {MAX_CHANNELS} channels; "
            "transpose it if its rows are the channels"
        )
    return array


def as_channel(values: ArrayLike, name: str) -> Samples:
    """Like `as_samples`, for an argument that is a single channel. The result is (n,)."""
    array = as_samples(values, name)
    if array.ndim == 2 and array.shape[1] != 1:
        raise InputError(f"{name} must be one channel, but has {array.shape[1]}")
    return array if array.ndim == 1 else array[:, 0]


def _as_real(values: ArrayLike, name: str) -> Samples:
    array = np.asarray(values)
    if array.dtype.kind not in "fiubO":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    if array.dtype not in _READ_IN_PLACE:
        try:
            array = array.astype(np.float64)
        except (TypeError, ValueError) as error:
            raise TypeError(f"{name} must hold real numbers: {error}") from None
    return np.where(np.ma.getmaskarray(values), np.nan, array) if isinstance(values, np.ma.MaskedArray) else array


def join_events(*parts: Table) -> Table:
    """A detector's tables as one, ordered by channel and within a channel by time."""
    table = np.concatenate(parts)
    return table[np.argsort(table["channel"], kind="stable")] if table["channel"].any() else table
