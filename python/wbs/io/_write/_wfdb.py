"""A WFDB record: a header and one signal file."""

import math
import re
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from wbs._base.errors import InputError
from wbs._signals.source import Floats, Source
from wbs.io._start_remark import start_remark
from wbs.io._write._frames import fit_frames, frame_lengths
from wbs.io._write._labels import in_ascii, labels
from wbs.io._write._output import Output
from wbs.io._write._survey import Extent, survey

_MOST_IN_FRAME = 1 << 16  # samples
_WIDEST = 2**31 - 2**16  # samples and baselines are 32-bit integers in the WFDB library, and gains are rounded
_STEPS_IN_16_BITS = 2**16 - 4  # the lowest code marks a missing sample, and the baseline is rounded
_NO_UNIT = "NU"  # as on PhysioNet; without a unit, readers assume mV
# These keep a header's line within its 255 characters.
_NAME_LENGTH, _LABEL_LENGTH, _UNIT_LENGTH = 50, 80, 20


@dataclass
class _Signal:
    gain: float
    baseline: int
    first: int | None = None
    checksum: int = 0

    def encode(self, samples: Floats, bits: int) -> NDArray[np.signedinteger]:
        scaled = np.rint(samples * self.gain) + self.baseline
        codes = np.where(np.isfinite(scaled), scaled, -(2 ** (bits - 1))).astype(f"<i{bits // 8}")
        self.first = int(codes[0, 0]) if self.first is None else self.first
        self.checksum = (self.checksum + int(codes.sum(dtype=np.int64)) + 2**15) % 2**16 - 2**15
        return codes


def write_wfdb(source: Source, output: Output) -> None:
    """In format 16 if that keeps every channel's own steps, or else in format 32. Two passes."""
    name = output.path.stem
    if not re.fullmatch(rf"[-\w]{{1,{_NAME_LENGTH}}}", name, re.ASCII):
        raise InputError(f"a WFDB record's name has up to {_NAME_LENGTH} of a-z, A-Z, 0-9, _ and -; change --out")
    header, data = output.draft(), output.draft(".dat")
    extents = survey(source, output)
    bits = 16 if all(extent.steps <= _STEPS_IN_16_BITS for extent in extents) else 32
    signals = [_scaled(extent, bits) for extent in extents]
    frames = fit_frames(source, frame_lengths(source.channels), _MOST_IN_FRAME)
    with data.open("wb") as file:
        for block in frames.blocks(output):
            file.write(np.hstack([s.encode(part, bits) for s, part in zip(signals, block, strict=True)]).tobytes())

    rate = np.format_float_positional(1 / frames.seconds, 15, fractional=False, trim="-")
    lines = [f"{name} {len(signals)} {rate} {frames.total}{_base_time(source.start)}"]
    named = labels(source.channels, output.notes, lambda text: in_ascii(text)[:_LABEL_LENGTH], _unit)
    for signal, count, extent, (label, unit) in zip(signals, frames.counts, extents, named, strict=True):
        layout = f"{bits}x{count}" if count > 1 else bits
        scale = f"{signal.gain!r}({signal.baseline})/{unit}"
        lines.append(f"{data.name} {layout} {scale} {bits} 0 {signal.first} {signal.checksum} 0 {label}")
        extent.note_loss(1 / signal.gain, "A .csv", output.notes)
    if source.start and source.start.tzinfo:
        lines.append(f"# {start_remark(source.start)}")
        output.notes.append(f"WFDB has no time zones. The start is local time, and a comment has {source.start:%z}.")
    header.write_bytes("".join(f"{line}\n" for line in lines).encode("ascii"))
    output.notes += frames.notes()


def _scaled(extent: Extent, bits: int) -> _Signal:
    """The largest gain that fits and is a whole multiple of the channel's own, which keeps its values exact."""
    gain = _WIDEST / max(-extent.low, extent.high, extent.step)
    if bits == 16:
        gain = min(gain, _STEPS_IN_16_BITS / max(extent.high - extent.low, extent.step))
    if multiple := math.floor(gain * extent.step + 1e-6):
        gain = multiple / extent.step
    gain = float(f"{gain:.11g}")
    return _Signal(gain, -round((extent.low + extent.high) / 2 * gain) if bits == 16 else 0)


def _unit(unit: str) -> str:
    """The wfdb package takes any other character for the end of the unit."""
    return re.sub(r"[^\w^?%/-]", "_", re.sub(r"[() ]", "", in_ascii(unit)))[:_UNIT_LENGTH] or _NO_UNIT


def _base_time(start: datetime | None) -> str:
    return f" {start.time().isoformat()} {start.day:02}/{start.month:02}/{start.year:04}" if start else ""
