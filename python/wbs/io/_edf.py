"""EDF and BDF files, decoded by edfio.

edfio loads a BDF file whole and maps an EDF file whole. To keep memory flat it is handed the header
with a few data records at a time, which takes knowing where the records lie.
"""

import warnings
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from wbs._base.errors import InputError, decoding
from wbs._signals.kinds import recognize
from wbs._signals.source import Channel, Floats, Runs, Source, check_samples, check_size
from wbs.io._start_remark import remarked_start

MISSING_IS_MINIMUM = "Missing:DigitalMinimum"  # in the prefiltering field; the format itself has no missing value
_EDF, _BDF = b"0       ", b"\xffBIOSEMI"
_FIXED_BYTES = 256  # of the header; each signal adds as many again
_HEADER_SIZE = slice(184, 192)
_RECORD_COUNT = slice(236, 244)
_SIGNAL_COUNT = slice(252, 256)
_BYTES_BEFORE_SAMPLE_COUNTS = 216  # for each signal
_LABEL_BYTES = 16
_LARGEST_RECORD = 256 << 20  # bytes; a data record is decoded whole


@dataclass(frozen=True)
class _Layout:
    path: Path
    header: bytes
    signal_bytes: list[int]  # in one data record, annotation signals included
    records: int

    def decode(self, first: int, last: int) -> Any:
        import edfio

        size = sum(self.signal_bytes)
        with self.path.open("rb") as file:
            file.seek(len(self.header) + first * size)
            data = bytearray(self.header) + file.read((last - first) * size)
        data[_HEADER_SIZE] = b"%-8d" % len(self.header)
        data[_RECORD_COUNT] = b"%-8d" % (last - first)
        reader = edfio.read_bdf if self.header.startswith(_BDF) else edfio.read_edf
        with decoding("the file"):
            return reader(bytes(data), header_encoding="latin-1")


def recognizes(head: bytes) -> bool:
    """Whether a file's first bytes are those of EDF or BDF."""
    return head.startswith((_EDF, _BDF)) and b"\n" not in head[:_FIXED_BYTES]


def holds_only_annotations(path: Path) -> bool:
    """Whether it is a hypnogram or the like, which lies beside the file with the signals."""
    try:
        with path.open("rb") as file:
            head = file.read(_FIXED_BYTES)
            labels = [file.read(_LABEL_BYTES) for _ in range(int(head[_SIGNAL_COUNT]))]
    except (OSError, ValueError):
        return False
    return recognizes(head) and bool(labels) and all(label[1:].startswith(b"DF Annotations") for label in labels)


def is_plus(path: Path) -> bool:
    """Whether a file is EDF+ or BDF+, and so may hold annotations."""
    with path.open("rb") as file:
        head = file.read(_FIXED_BYTES)
    return recognizes(head) and head[193:196] == b"DF+"


def open_file(path: Path) -> Source:
    """Check a file's header against its size, and open it."""
    layout = _read_layout(path)
    first = layout.decode(0, 1)
    if not first.signals:
        raise InputError("it holds annotations but no signals; give the recording that they belong to")
    with decoding("the header"):
        seconds = first.data_record_duration
        if not 0 < seconds < np.inf:
            raise InputError(f"its data records last {seconds:g} s")
        for signal in first.signals:
            if signal.digital_min == signal.digital_max or not 0 < np.ptp(signal.physical_range) < np.inf:
                raise InputError(f"the header gives {signal.label} an empty range of values")
        firsts, starts = _find_runs(layout, seconds)
    counts = np.diff(firsts, append=layout.records)
    check_size(len(first.signals), starts[-1] + counts[-1] * seconds)
    channels = []
    for signal in first.signals:
        fs, unit = float(signal.sampling_frequency), _unit(signal.physical_dimension)
        length = round(starts[-1] * fs) + int(counts[-1]) * signal.samples_per_data_record
        channels.append(Channel(signal.label, recognize(signal.label, unit), unit, fs, length))
    check_samples(channels, layout.records * sum(signal.samples_per_data_record for signal in first.signals))

    def load(run: int, begin: int, end: int) -> list[Floats]:
        return [_samples(s) for s in layout.decode(firsts[run] + begin, firsts[run] + end).signals]

    runs = Runs(channels, 1 / seconds, np.array(starts), counts, load)
    start = remarked_start(_start(first), first.local_recording_identification)
    return Source(channels, runs.excerpt, start=start, notes=runs.notes())


def _samples(signal: Any) -> Floats:
    if MISSING_IS_MINIMUM not in signal.prefiltering:
        return np.asarray(signal.data)
    return np.where(signal.digital == signal.digital_min, np.nan, signal.data)


def _read_layout(path: Path) -> _Layout:
    with path.open("rb") as file, decoding("the header"):
        header = _spaced(file.read(_FIXED_BYTES))
        signals = max(int(header[_SIGNAL_COUNT]), 0) if len(header) == _FIXED_BYTES else 0
        check_size(signals - 1, 0)  # one may hold annotations
        header += _spaced(file.read(_FIXED_BYTES * signals))
        if len(header) < _FIXED_BYTES * (signals + 1):
            raise InputError("the file is truncated within its header")
        at = _FIXED_BYTES + _BYTES_BEFORE_SAMPLE_COUNTS * signals
        width = 3 if header.startswith(_BDF) else 2
        sizes = [width * int(header[at + 8 * i : at + 8 * i + 8]) for i in range(signals)]
        stated, header_size = int(header[_RECORD_COUNT]), int(header[_HEADER_SIZE])
    if min(sizes, default=0) <= 0:
        raise InputError("the header announces no samples")
    if sum(sizes) > _LARGEST_RECORD:
        raise InputError(f"a data record takes {sum(sizes) >> 20} MiB, and the limit is {_LARGEST_RECORD >> 20}")
    present, rest = divmod(path.stat().st_size - len(header), sum(sizes))
    if header_size != len(header) and (present, rest) != (stated, 0):  # only the file's size tells which is right
        raise InputError(
            f"the header states a size of {header_size} bytes, and its {signals} signals take {len(header)}"
        )
    if present < stated:
        raise InputError(f"the file is truncated: it holds {present} of {stated} data records")
    # A recorder that was cut off leaves the count at -1, or at whatever it last wrote.
    if not present:
        raise InputError("the file holds no samples")
    return _Layout(path, header, sizes, present)


def _spaced(fields: bytes) -> bytes:
    """Some recorders pad with NUL, which edfio would leave in names, units and numbers."""
    return fields.replace(b"\0", b" ")


def _find_runs(layout: _Layout, seconds: float) -> tuple[list[int], list[float]]:
    """The first record of each unbroken run, and its time. Only a "+D" file has several."""
    firsts, starts = [0], [0.0]
    if layout.header[195:197] != b"+D":
        return firsts, starts
    labels = layout.header[_FIXED_BYTES:]
    clock = labels.index(b"DF Annotations") // _LABEL_BYTES
    with layout.path.open("rb") as file:
        onsets = []
        for record in range(layout.records):
            before = record * sum(layout.signal_bytes) + sum(layout.signal_bytes[:clock])
            file.seek(len(layout.header) + before)
            onsets.append(float(file.read(layout.signal_bytes[clock]).split(b"\x14")[0]))
    for record, onset in enumerate(onsets):
        late = onset - onsets[0] - starts[-1] - (record - firsts[-1]) * seconds
        if not np.isfinite(late):
            raise InputError(f"data record {record + 1} has no time")
        if late < -1e-3:
            raise InputError(f"data record {record + 1} begins before the previous one ends")
        if late > 1e-3:
            firsts.append(record)
            starts.append(onset - onsets[0])
    return firsts, starts


def _unit(stated: str) -> str:
    """The standard asks for ASCII, but a micro sign is common, in Latin-1 or in UTF-8."""
    try:
        return stated.encode("latin-1").decode()
    except UnicodeError:
        return stated


def _start(edf: Any) -> datetime | None:
    try:
        with warnings.catch_warnings(action="ignore"):  # of a short date that differs; the one with four digits wins
            return datetime.combine(edf.startdate, edf.starttime)
    except (ValueError, IndexError, OverflowError):  # anonymized or malformed, and the samples do not need it
        return None
