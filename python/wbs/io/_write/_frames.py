"""WFDB's frames and EDF's data records: equal stretches with a whole number of samples of every channel."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from wbs._signals.source import Channel, Floats, Source
from wbs.io._write._output import Output

_EXACT = 1e-12  # relative; what is left of a rate's rounding to float64
_LONGEST_SECONDS = 10.0  # unless a channel is slower than that
_MOST_CANDIDATES = 1 << 15


@dataclass(frozen=True)
class Frames:
    """`total` frames of `seconds` each, with `counts[i]` samples of channel `i`."""

    source: Source
    seconds: float
    counts: list[int]

    @property
    def total(self) -> int:
        """The last one may be filled up with missing samples."""
        return max(-(-self.position(i, c.length) // self.counts[i]) for i, c in enumerate(self.source.channels))

    def position(self, i: int, sample: int) -> int:
        """Where a sample of channel `i` is stored."""
        return math.ceil((sample - 0.5) / self._stride(i)) if sample else 0

    def rate(self, i: int) -> float:
        """Channel `i`'s stored rate in Hz."""
        return self.counts[i] / self.seconds

    def blocks(self, output: Output) -> Iterator[list[Floats]]:
        """Some frames at a time, as (frames, count) for each channel."""
        channels, total = self.source.channels, self.total
        step = max(int(self.source.spans()[0][1] / self.seconds), 1)
        for first in output.one_pass(range(0, total, step)):
            last = min(first + step, total)
            wanted = [
                (np.arange(first * n, last * n) * self._stride(i) + 0.5).astype(np.int64)
                for i, n in enumerate(self.counts)
            ]
            start = min(int(at[0]) / c.fs for at, c in zip(wanted, channels, strict=True))
            end = max(int(at[-1] + 1) / c.fs for at, c in zip(wanted, channels, strict=True))
            yield [
                np.append(samples, np.nan).take(at - c.index(start), mode="clip").reshape(last - first, -1)
                for c, at, samples in zip(channels, wanted, self.source.excerpt(start, end), strict=True)
            ]

    def notes(self) -> Iterator[str]:
        """What the frames change."""
        padding = 0.0
        for i, channel in enumerate(self.source.channels):
            stored = self.position(i, channel.length)
            padding = max(padding, (self.total * self.counts[i] - stored) / self.rate(i))
            if stored != channel.length:
                yield (
                    f"{channel.name} at {channel.fs:.9g} Hz does not fit the other rates. It is stored at "
                    f"{self.rate(i):.9g} Hz, and repeats {stored - channel.length:,} of its samples to keep time."
                )
        if padding:
            yield f"Channels must end together on a whole frame, so up to {padding:.6g} s are added as missing samples."

    def _stride(self, i: int) -> float:
        return self.source.channels[i].fs / self.rate(i)


def frame_lengths(channels: Sequence[Channel]) -> Floats:
    """The seconds that a frame might last if the fastest channel is to keep its rate, shortest first."""
    fastest, slowest = max(c.fs for c in channels), min(c.fs for c in channels)
    most = np.clip(round(fastest * max(_LONGEST_SECONDS, 1 / slowest)), 1, _MOST_CANDIDATES)
    return np.arange(1, most + 1, dtype=np.float64) / fastest


def fit_frames(source: Source, lengths: Floats, most_samples: int) -> Frames:
    """The first of these frame lengths that keeps every rate, or else the one that comes closest.

    A rate that would drift by half a sample is rounded up, so that samples are repeated and none is lost.
    """

    def counts(channel: Channel, seconds: Floats) -> Floats:
        ideal = channel.fs * seconds
        near = np.maximum(np.round(ideal), 1)
        return np.where(np.abs(near / ideal - 1) * channel.length < 0.49, near, np.ceil(ideal))

    error, size = np.zeros(len(lengths)), np.zeros(len(lengths))
    for channel in source.channels:
        size += (found := counts(channel, lengths))
        error = np.maximum(error, np.abs(found / (channel.fs * lengths) - 1))
    best = np.argmin(np.where(size <= max(most_samples, size.min()), np.maximum(error, _EXACT), np.inf))
    return Frames(source, float(lengths[best]), [int(counts(c, lengths[best])) for c in source.channels])
