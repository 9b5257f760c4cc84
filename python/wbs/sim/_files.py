"""Writing a simulated recording, with its truth beside it."""

from collections.abc import Callable, Iterator
from datetime import UTC
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from wbs._atomic import replacing
from wbs.io._errors import InputError
from wbs.sim._devices import Recorder
from wbs.sim._waves import Floats, Table

_HEADER = b"# simulated by wbs, format_version 1\n"
_MOST_IN_MEMORY = 250_000_000  # samples over all channels
_TRUTH_ROWS = 4096  # at a time


def save(recorder: Recorder, path: Path, progress: Callable[[float], None]) -> list[Path]:
    """Write `path` in the format of its suffix, then the truth each second and the true beats. Returns the paths."""
    suffix, wearer = path.suffix.lower(), recorder.wearer
    if suffix not in (".csv", ".edf", ".bdf"):
        raise InputError(f"{path}: the name must end in .csv, .edf or .bdf")
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: it is a folder or a device; name a file")
    if suffix != ".csv" and (wearer.fs % 1 or wearer.scenario.seconds % 1):
        raise InputError(f"{path}: this format needs a whole number of Hz and of seconds; write a .csv")
    if suffix != ".csv" and recorder.length * len(recorder.columns) > _MOST_IN_MEMORY:
        raise InputError(f"{path}: this format is built in memory, and the recording is too long; write a .csv")
    path.parent.mkdir(parents=True, exist_ok=True)
    paths = [path, path.with_suffix(".truth.csv"), path.with_suffix(".beats.csv")]
    with replacing(paths[1]) as truth_file, replacing(paths[2]) as beats_file, replacing(path) as file:

        def blocks() -> Iterator[Floats]:
            for samples, beats in recorder.blocks():
                _append(beats_file, beats)
                progress(wearer.time / wearer.scenario.seconds)
                yield samples

        (_write_csv if suffix == ".csv" else _write_edf)(file, recorder, blocks(), suffix)
        for first in np.arange(0, wearer.scenario.seconds, _TRUTH_ROWS):
            _append(truth_file, wearer.truth(np.arange(first, min(first + _TRUTH_ROWS, wearer.scenario.seconds))))
    return paths


def _append(file: BinaryIO, table: Table) -> None:
    names = table.dtype.names or ()
    if not file.tell():
        file.write(_HEADER + ",".join(names).encode() + b"\n")
    row = ",".join("%.4f" if table.dtype[name].kind == "f" else "%s" for name in names) + "\n"
    file.write("".join(row % values for values in table.tolist()).encode())


def _write_csv(file: BinaryIO, recorder: Recorder, blocks: Iterator[Floats], _suffix: str) -> None:
    fs, start = recorder.wearer.fs, recorder.wearer.scenario.start
    origin = start.replace(tzinfo=UTC).timestamp() if start else 0  # Unix time that reads as the wearer's own clock
    titles = ["time (s)", *(f"{name} ({sensor.unit})" for name, sensor in recorder.columns)]
    decimals = [6 if 1000 % fs else 3, *(sensor.decimals for _, sensor in recorder.columns)]
    row = (",".join(f"%.{count}f" if count else "%d" for count in decimals) + "\n").encode()
    file.write(_HEADER + ",".join(titles).encode() + b"\n")
    done = 0
    for block in blocks:
        times = origin + np.arange(done, done + len(block)) / fs
        # One format for the whole block is several times as fast as np.savetxt or pandas.
        file.write(row * len(block) % tuple(np.column_stack([times, block]).ravel().tolist()))
        done += len(block)


def _write_edf(file: Any, recorder: Recorder, blocks: Iterator[Floats], suffix: str) -> None:
    import edfio

    container: Any = edfio.Edf if suffix == ".edf" else edfio.Bdf
    signal: Any = edfio.EdfSignal if suffix == ".edf" else edfio.BdfSignal
    parts, start = [block.astype(np.float32) for block in blocks], recorder.wearer.scenario.start
    signals = []
    for i, (name, sensor) in enumerate(recorder.columns):
        values = np.concatenate([part[:, i] for part in parts], dtype=np.float64)
        signals.append(signal(values, recorder.wearer.fs, label=name, physical_dimension=sensor.unit))
    container(
        signals,
        recording=edfio.Recording(startdate=start.date() if start else None, equipment_code="simulated"),
        starttime=start.time().replace(microsecond=0) if start else None,
    ).write(file)
