"""A capture's streams on one time axis. Samples are decoded only when they are asked for."""

from collections import Counter
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from wbs._base.errors import InputError
from wbs._base.records import from_row
from wbs._core import link as core
from wbs._core.generated.link import Stream
from wbs._signals.kinds import Kind
from wbs._signals.source import Channel, Floats
from wbs.link._capture._format import record_at
from wbs.link._codec import SampleRun
from wbs.link._playback._survey import PIECE_FIELDS, RATES, Boot

Rows = NDArray[np.int64]

_SAME_TIME_MS = 250  # within this, the samples' own numbers are trusted over the frames' times
_UNITS = {Kind.ECG: "mV", Kind.SCG: "g", Kind.ACC: "g", Kind.CUFF: "mmHg", Kind.TEMPERATURE: "\N{DEGREE SIGN}C"}


@dataclass(frozen=True, eq=False)
class Stretch:
    """The pieces of one stream in one boot under one description. Each piece is a run of samples in one record."""

    boot: Boot
    description: Stream
    records: Rows
    firsts: Rows
    counts: Rows
    times_ms: Rows  # Unix time


def stretches_of(boot: Boot) -> tuple[list[Stretch], int]:
    """A dated boot's samples, and how many more it has that nothing describes."""
    found, undescribed = [], 0
    for stream, flat in boot.pieces.items():
        records, widths, times_ms, firsts, counts = np.array(flat, np.int64).reshape(-1, len(PIECE_FIELDS)).T
        known = boot.descriptions.get(stream, [])
        # Samples that came before the first description are read by it too.
        edges = [0, *np.searchsorted(records, [record for record, _ in known[1:]]).tolist(), len(records)]
        undescribed += int(counts.sum())
        for (_, description), begin, end in zip(known, edges, edges[1:], strict=False):
            own = begin + np.flatnonzero(widths[begin:end] == len(description.channels))
            if len(own) and RATES[0] <= description.rate_hz <= RATES[1] and boot.origin_ms is not None:
                times = times_ms[own] + boot.origin_ms
                found.append(Stretch(boot, description, records[own], firsts[own], counts[own], times))
                undescribed -= int(counts[own].sum())
    return found, undescribed


class Track:
    """Stretches of one device with the same signals and rate, which make one set of channels."""

    def __init__(self, stretches: list[Stretch], start_ms: int) -> None:
        self._stretches = sorted(stretches, key=lambda stretch: stretch.times_ms[0])
        self.fs = float(str(np.float32(stretches[0].description.rate_hz)))  # 0.1, not 0.10000000149
        self.signals = [channel.signal for channel in stretches[0].description.channels]
        self._owners = np.repeat(np.arange(len(stretches)), [len(s.counts) for s in self._stretches])
        self._records, self._firsts, counts, times_ms = (
            np.concatenate([getattr(stretch, name) for stretch in self._stretches])
            for name in ("records", "firsts", "counts", "times_ms")
        )
        by_time = np.round((times_ms - start_ms) * (self.fs / 1000)).astype(np.int64)
        by_number = np.diff(self._firsts)
        agree = np.abs(by_number * (1000 / self.fs) - np.diff(times_ms)) <= _SAME_TIME_MS
        agree &= (np.diff(self._owners) == 0) & (by_number >= counts[:-1])
        # Each piece that follows by number hangs on the last one that had to be placed by its time.
        hook = np.maximum.accumulate(np.where(np.append(False, agree), 0, np.arange(len(counts))))
        wanted = by_time[hook] + self._firsts - self._firsts[hook]
        before = np.cumsum(counts) - counts
        missing = np.maximum.accumulate(wanted - before)  # so that no piece covers another
        self._starts, self._ends = before + missing, before + missing + counts
        self.length = int(self._ends[-1])
        steps = np.diff(missing)
        self.gaps: Floats = steps[steps > 0] / self.fs

    def excerpt(self, file: BinaryIO, low: int, high: int) -> Floats:
        """The samples from `low` up to `high`, a row for each channel."""
        out = np.full((len(self.signals), max(high - low, 0)), np.nan)
        held, runs = -1, {}
        for piece in range(np.searchsorted(self._ends, low, "right"), np.searchsorted(self._starts, high)):
            if self._records[piece] != held:
                held = int(self._records[piece])
                runs = _runs_in(file, held)
            stretch, start, end = self._stretches[self._owners[piece]], self._starts[piece], self._ends[piece]
            boot, description = stretch.boot, stretch.description
            run = runs.get((boot.source, boot.number, description.stream, int(self._firsts[piece]), int(end - start)))
            if run is None or run.counts.shape[1] != len(out):
                raise InputError(f"the capture is damaged (the record at byte {held} differs from its index)")
            run.description = description
            begin, stop = max(start, low), min(end, high)
            out[:, begin - low : stop - low] = run.values()[begin - start : stop - start].T
        return out


def _runs_in(file: BinaryIO, offset: int) -> dict[tuple[int, int, int, int, int], SampleRun]:
    if not (record := record_at(file, offset)):
        return {}
    _, rows = core.Decoder().push(record.payload[record.tables()[-1] :])  # which spares making the other messages
    runs = [from_row(SampleRun, (*row, None)) for row in rows]
    return {(run.source, run.boot, run.stream, run.first, len(run.counts)): run for run in runs}


def tracks_of(stretches: list[Stretch], start_ms: int) -> list[Track]:
    """In the order of their first appearance."""
    alike: dict[tuple[object, ...], list[Stretch]] = {}
    for stretch in stretches:
        stream = stretch.description
        key = (stretch.boot.source, stream.stream, stream.rate_hz, *(channel.signal for channel in stream.channels))
        alike.setdefault(key, []).append(stretch)
    return [Track(group, start_ms) for group in alike.values()]


def channels_of(tracks: list[Track]) -> list[Channel]:
    """Named for their signals, and numbered where several have the same."""
    total, seen = Counter(signal for track in tracks for signal in track.signals), Counter[str]()
    channels = []
    for track in tracks:
        for signal in track.signals:
            seen[signal] += 1
            name = f"{signal}_{seen[signal]}" if total[signal] > 1 else signal
            kind = Kind(signal.partition("_")[0])
            channels.append(Channel(name, kind, _UNITS.get(kind, ""), track.fs, track.length))
    return channels
