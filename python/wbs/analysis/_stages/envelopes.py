"""The outline of each waveform, for an overview of a long recording."""

import numpy as np

from wbs._signals.kinds import WAVEFORMS
from wbs._signals.source import Channel, Floats
from wbs.analysis._block import Block
from wbs.analysis._job import Stage

_PARTS = 1200  # about one for each pixel


class Envelopes(Stage):
    """`of[channel]` has the lowest and highest sample in equal parts of a channel."""

    def start(self) -> None:
        self.of: dict[Channel, Floats] = {
            channel: np.full((min(_PARTS, channel.length), 2), np.nan) for channel in self.job.channels(*WAVEFORMS)
        }
        if self.of:
            self.job.listen(self._widen)

    def _widen(self, block: Block) -> None:
        for channel, envelope in self.of.items():
            if not len(samples := block[channel]):
                continue
            first = channel.index(block.start)
            edges = np.arange(len(envelope)) * channel.length // len(envelope) - first
            low = np.searchsorted(edges, 0, side="right") - 1
            parts = slice(low, np.searchsorted(edges, len(samples)))
            for side, extreme in enumerate((np.fmin, np.fmax)):
                found = extreme.reduceat(samples, np.maximum(edges[parts], 0))
                envelope[parts, side] = extreme(envelope[parts, side], found)
