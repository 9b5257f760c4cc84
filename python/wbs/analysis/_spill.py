"""Decoded samples, kept on disk between passes, since decoding a file costs more than analyzing it."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from wbs._signals.source import Floats, Source

_LARGEST = 8 << 30  # bytes; past this, or a quarter of the free space, the file is decoded again


@contextmanager
def spilling(source: Source) -> Iterator[Source]:
    """The same source, which decodes a stretch only once if it is asked for again."""
    if not source.is_costly or len(source.spans()) < 2:
        yield source
        return
    kept: dict[tuple[float, float], tuple[int, list[int]]] = {}  # the offset, and each channel's length
    with tempfile.TemporaryFile() as file:

        def excerpt(start: float, end: float) -> list[Floats]:
            if place := kept.get((start, end)):
                file.seek(place[0])
                return [np.fromfile(file, np.float64, length) for length in place[1]]
            parts = source.excerpt(start, end)
            offset = file.seek(0, 2)
            # Asked anew each time, since a cohort's other jobs fill the same disk.
            if offset < min(_LARGEST, (offset + shutil.disk_usage(tempfile.gettempdir()).free) // 4):
                file.writelines(np.ascontiguousarray(part, np.float64).data for part in parts)
                kept[start, end] = offset, [len(part) for part in parts]
            return parts

        yield replace(source, excerpt=excerpt)
