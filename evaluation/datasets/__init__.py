"""The labelled recordings in the folder that WBS_DATA names, one subfolder a data set (see docs/development.md)."""

import os
from pathlib import Path

import numpy as np
import wfdb
from numpy.typing import NDArray

Array = NDArray[np.float64]


class MissingDataError(FileNotFoundError):
    """A data set is not on this machine."""


def folder(dataset: str) -> Path:
    root = os.environ.get("WBS_DATA")
    if not root or not (Path(root) / dataset).is_dir():
        raise MissingDataError(f"the {dataset} recordings are missing; set WBS_DATA to the folder that holds them")
    return Path(root) / dataset


def records(dataset: str, pattern: str = "*") -> list[Path]:
    """The WFDB records of a data set, without suffix."""
    found = sorted(header.with_suffix("") for header in folder(dataset).glob(f"{pattern}.hea"))
    if not found:
        raise MissingDataError(f"the {dataset} folder holds no record named {pattern}")
    return found


def load(record: Path) -> tuple[dict[str, Array], float]:
    """A record's channels by name, and its rate."""
    content = wfdb.rdrecord(str(record))
    return dict(zip(content.sig_name, np.ascontiguousarray(content.p_signal.T), strict=True)), float(content.fs)


def stack(signals: dict[str, Array], prefix: str) -> Array:
    """The channels whose names start with `prefix`, as columns."""
    return np.column_stack([signals[name] for name in signals if name.startswith(prefix)])
