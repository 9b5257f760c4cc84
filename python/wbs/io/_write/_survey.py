"""A first pass over the samples, for what a header must say before them."""

from dataclasses import dataclass, field

import numpy as np

from wbs._base.errors import InputError
from wbs._signals.source import Channel, Floats, Source
from wbs.io._write._output import Output

MAX_GAPS = 10_000  # listed for each channel
_LARGEST = 1e90  # and its inverse is the smallest step, so that no gain overflows
_WINDOW = 1024  # samples; a few beats
_FINE = 1e-3  # of the usual swing; a step below this takes nothing from a signal


@dataclass
class Extent:
    """The values of one channel. With none, it is as if they were all zero."""

    channel: Channel
    low: float = np.inf
    high: float = -np.inf
    step: float = np.inf  # the least difference between two values
    gaps: list[tuple[int, int]] = field(default_factory=list)  # from and up to which sample; one more if too many
    _swings: list[float] = field(default_factory=list)

    @property
    def steps(self) -> int:
        """How many of its own steps the channel spans."""
        return round((self.high - self.low) / self.step)

    def add(self, first: int, samples: Floats) -> None:
        """Take in the next samples, from number `first` on."""
        known = np.isfinite(samples)
        if not known.all():
            edges = first + np.flatnonzero(np.diff(known, prepend=True, append=True))
            for begin, end in edges.reshape(-1, 2)[: MAX_GAPS + 2].tolist():
                if self.gaps and self.gaps[-1][1] == begin:
                    self.gaps[-1] = self.gaps[-1][0], end
                elif len(self.gaps) <= MAX_GAPS:
                    self.gaps.append((begin, end))
            samples = samples[known]
        if not len(samples):
            return
        ordered = np.sort(samples)
        self.low, self.high = min(self.low, float(ordered[0])), max(self.high, float(ordered[-1]))
        if max(-self.low, self.high) > _LARGEST:
            raise InputError(f"{self.channel.name} has values beyond {_LARGEST:g}, which only a .csv can hold")
        rises = np.diff(ordered)
        self.step = float(rises.min(where=rises > 0, initial=self.step))
        width = min(_WINDOW, max(len(samples) // 8, 1))
        swings = np.ptp(samples[: len(samples) // width * width].reshape(-1, width), axis=1)
        if swings.any():
            self._swings.append(float(np.median(swings[swings > 0])))

    def close(self) -> None:
        """Settle the step, also for a channel that is constant or empty."""
        if self.low > self.high:
            self.low = self.high = 0.0
        self.step = max(min(self.step, self.high - self.low) or abs(self.low) or 1.0, 1 / _LARGEST)

    def note_loss(self, stored_step: float, cure: str, notes: list[str]) -> None:
        """Say so if the stored steps are coarse enough to matter, as beside a huge spike."""
        usual = float(np.median(self._swings)) if self._swings else 0.0
        if stored_step > max(1.001 * self.step, _FINE * usual):
            notes.append(
                f"{self.channel.name} spans {self.low:.6g} to {self.high:.6g}, so it is rounded to steps of "
                f"{stored_step:.3g}, where it usually swings by {usual:.3g}. {cure} keeps more."
            )


def survey(source: Source, output: Output) -> list[Extent]:
    """The extent of each channel."""
    if not any(channel.length for channel in source.channels):
        raise InputError("it has no evenly sampled signal, which this format needs; write a .csv or a .json")
    extents = [Extent(channel) for channel in source.channels]
    for start, end in output.one_pass(source.spans()):
        for extent, samples in zip(extents, source.excerpt(start, end), strict=True):
            extent.add(extent.channel.index(start), samples)
    for extent in extents:
        extent.close()
    return extents
