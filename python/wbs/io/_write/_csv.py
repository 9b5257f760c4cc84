"""Samples, readings and events as plain tables: a row of titles, then rows that begin with their time."""

from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from wbs._base.spreadsheet import csv_text
from wbs._signals.recording import Signal
from wbs._signals.source import Channel, Floats, Source
from wbs.io._write._labels import labels, one_line
from wbs.io._write._output import Output

_VALUE = "%.15g"  # all that a float64 is sure of, and short for a short number
_ROWS = 1 << 15  # formatted at a time


def write_rows(file: BinaryIO, formats: Sequence[str], times: NDArray[Any], values: Floats) -> None:
    """A row for each time, which is a number or bytes. A missing value is an empty cell."""
    row = (",".join(formats) + "\n").encode()
    for first in range(0, len(times), _ROWS):
        part = values[first : first + _ROWS]
        cells = np.empty((len(part), len(formats)), np.float64 if times.dtype.kind == "f" else object)
        cells[:, 0], cells[:, 1:] = times[first : first + _ROWS], np.where(np.isfinite(part), part, np.nan)
        # One format for many rows is several times as fast as np.savetxt or pandas.
        file.write((row * len(part) % tuple(cells.ravel().tolist())).replace(b"nan", b""))


def write_samples(source: Source, output: Output) -> None:
    """A table for each rate. The fastest is the output itself, and the others have their rate in their name."""
    groups: dict[float, list[int]] = {}
    for i, channel in sorted(enumerate(source.channels), key=lambda pair: -pair[1].fs):
        groups.setdefault(float(f"{channel.fs:.12g}"), []).append(i)
    paths = [output.draft(f".{fs:.12g}Hz.csv" if i else None) for i, fs in enumerate(groups)]
    titles = _titles(source.channels, output.notes)
    with ExitStack() as stack:
        files = [stack.enter_context(path.open("wb")) for path in paths]
        for file, group in zip(files, groups.values(), strict=True):
            file.write(csv_text([[_time_title(source.start), *(titles[i] for i in group)]]).encode())
        for start, end in output.one_pass(source.spans()):
            parts = source.excerpt(start, end)
            for file, group in zip(files, groups.values(), strict=True):
                longest = source.channels[max(group, key=lambda i: len(parts[i]))]
                samples = np.arange(longest.index(start), longest.index(end))
                values = np.full((len(samples), len(group)), np.nan)
                for column, i in enumerate(group):
                    values[: len(parts[i]), column] = parts[i]
                form, times = _times(source.start, samples / longest.fs, in_ms=not 1000 % longest.fs)
                write_rows(file, [form, *[_VALUE] * len(group)], times, values)
    if len(groups) > 1:
        output.notes.append(f"A table has one rate, so the {len(groups)} rates are in a file each.")
    if any(len({source.channels[i].length for i in group}) > 1 for group in groups.values()):
        output.notes.append("Channels that end early are filled up with empty cells.")


def write_readings(source: Source, path: Path, notes: list[str]) -> None:
    """Readings of the same time share a row, and a repeated one gets a row of its own."""
    rows: dict[tuple[float, int], list[float]] = {}
    for column, signal in enumerate(source.readings):
        assert signal.times is not None
        seen: Counter[float] = Counter()
        for time, value in zip(signal.times.tolist(), signal.values.tolist(), strict=True):
            rows.setdefault((time, seen[time]), [np.nan] * len(source.readings))[column] = value
            seen[time] += 1
    order = sorted(rows)
    form, times = _times(source.start, np.array([time for time, _ in order]))
    with path.open("wb") as file:
        file.write(csv_text([[_time_title(source.start), *_titles(source.readings, notes)]]).encode())
        write_rows(file, [form, *[_VALUE] * len(source.readings)], times, np.array([rows[key] for key in order]))


def write_events(source: Source, path: Path) -> None:
    """With the columns of an analysis's events, and likewise in seconds from the start."""
    rows = [event._replace(start=round(event.start, 6), end=round(event.end, 6)) for event in sorted(source.events)]
    path.write_bytes(csv_text([rows[0]._fields, *rows]).encode("utf-8", "replace"))


def _titles(channels: Sequence[Channel | Signal], notes: list[str]) -> list[str]:
    # A bracket in the name would be read as the beginning of the unit.
    named = labels(channels, notes, lambda name: one_line(name.translate(str.maketrans("()[]", "    "))), one_line)
    return [f"{name} ({unit})" if unit else name for name, unit in named]


def _time_title(start: datetime | None) -> str:
    return "time" if start else "time (s)"


def _times(start: datetime | None, seconds: Floats, *, in_ms: bool = False) -> tuple[str, NDArray[Any]]:
    """The format and the cells of a time column: ISO 8601 if the start is known, or else seconds."""
    if start is None:
        return "%.3f" if in_ms else "%.6f", seconds
    local = start.replace(tzinfo=None)
    moments = np.datetime64(local, "us") + np.rint(seconds * 1e6).astype("m8[us]")
    zone = start.isoformat().removeprefix(local.isoformat())
    return f"%s{zone}", moments.astype("S26").astype("S23" if in_ms and not start.microsecond % 1000 else "S26")
