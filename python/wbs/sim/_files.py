"""Writing a simulated recording, with its truth beside it."""

import tempfile
from collections.abc import Callable, Iterator
from datetime import UTC
from pathlib import Path
from typing import BinaryIO

import numpy as np

from wbs._base.atomic import replacing_together
from wbs._base.errors import InputError
from wbs._base.spreadsheet import csv_text
from wbs._signals.kinds import recognize
from wbs._signals.source import Channel, Source
from wbs.io._internal.write import Output, write_edf, write_rows
from wbs.sim._body._waves import Floats, Table
from wbs.sim._devices import Recorder

_HEADER = b"# simulated by wbs, format_version 1\n"
_TRUTH_ROWS = 4096  # at a time


def save(recorder: Recorder, path: Path, progress: Callable[[float], None]) -> Output:
    """Write `path` in the format of its suffix, then the truth each second and the true beats."""
    suffix, wearer = path.suffix.lower(), recorder.wearer
    if suffix not in (".csv", ".edf", ".bdf"):
        raise InputError(f"{path}: the name must end in .csv, .edf or .bdf")
    with replacing_together(path) as folder:
        output = Output(path, folder)
        truth, beats = output.draft(".truth.csv"), output.draft(".beats.csv")
        with beats.open("wb") as file:

            def blocks() -> Iterator[Floats]:
                for samples, found in recorder.blocks():
                    _append(file, found)
                    progress(wearer.time / wearer.scenario.seconds)
                    yield samples

            (_write_csv if suffix == ".csv" else _write_edf)(output, recorder, blocks())
        with truth.open("wb") as file:
            for first in np.arange(0, wearer.scenario.seconds, _TRUTH_ROWS):
                _append(file, wearer.truth(np.arange(first, min(first + _TRUTH_ROWS, wearer.scenario.seconds))))
    return output


def _append(file: BinaryIO, table: Table) -> None:
    names = table.dtype.names or ()
    if not file.tell():
        file.write(_HEADER + csv_text([names]).encode())
    row = ",".join("%.4f" if table.dtype[name].kind == "f" else "%s" for name in names) + "\n"
    file.write("".join(row % values for values in table.tolist()).encode())


def _write_csv(output: Output, recorder: Recorder, blocks: Iterator[Floats]) -> None:
    fs, start = recorder.wearer.fs, recorder.wearer.scenario.start
    origin = start.replace(tzinfo=UTC).timestamp() if start else 0  # Unix time that reads as the wearer's own clock
    titles = ["time (s)", *(f"{name} ({sensor.unit})" for name, sensor in recorder.columns)]
    decimals = [6 if 1000 % fs else 3, *(sensor.decimals for _, sensor in recorder.columns)]
    formats = [f"%.{count}f" if count else "%d" for count in decimals]
    with output.draft().open("wb") as file:
        file.write(_HEADER + csv_text([titles]).encode())
        done = 0
        for block in blocks:
            write_rows(file, formats, origin + np.arange(done, done + len(block)) / fs, block)
            done += len(block)


def _write_edf(output: Output, recorder: Recorder, blocks: Iterator[Floats]) -> None:
    """The samples wait on disk, since the header needs their range."""
    wearer = recorder.wearer
    channels = [Channel(name, recognize(name), s.unit, wearer.fs, recorder.length) for name, s in recorder.columns]
    with tempfile.TemporaryFile(dir=output.folder) as spool:
        spool.writelines(block.astype(np.float64).tobytes() for block in blocks)

        def excerpt(start: float, end: float) -> list[Floats]:
            first, last = (8 * len(channels) * channels[0].index(time) for time in (start, end))
            spool.seek(first)
            return list(np.frombuffer(spool.read(last - first)).reshape(-1, len(channels)).T)

        bits = 16 if output.path.suffix.lower() == ".edf" else 24
        source = Source(channels, excerpt, start=wearer.scenario.start)
        write_edf(source, output, bits=bits, equipment="simulated")
