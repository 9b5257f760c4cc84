"""One stretch of a recording, as the stages see it."""

from collections.abc import Sequence

import numpy as np

from wbs._signals.source import Channel, Floats, Source

_MARGIN = 2.0  # s read on either side, so that interpolation does not depend on where blocks end


class Block:
    """The samples of every channel from `start` to `end`, in seconds."""

    def __init__(self, source: Source, start: float, end: float) -> None:
        self.start, self.end = start, end
        wide = source.excerpt(start - _MARGIN, end + _MARGIN)
        self._wide = dict(zip(source.channels, wide, strict=True))

    def __getitem__(self, channel: Channel) -> Floats:
        first = channel.index(self.start - _MARGIN)
        inside = slice(channel.index(self.start) - first, channel.index(self.end) - first)
        return self._wide[channel][inside]

    def aligned(self, channels: Sequence[Channel], like: Channel) -> Floats:
        """The channels as columns, interpolated where need be to the sample times of `like`."""
        return np.column_stack([self._resampled(channel, like) for channel in channels])

    def at(self, channel: Channel, times: Floats) -> Floats:
        """The channel at these times, which may lie a second outside the block. NaN beyond the channel's ends."""
        if not len(wide := self._wide[channel]):
            return np.full(times.shape, np.nan)
        places = times * channel.fs - channel.index(self.start - _MARGIN)
        before = np.clip(places.astype(int), 0, max(len(wide) - 2, 0))
        with np.errstate(invalid="ignore"):
            values = wide[before] + (places - before) * (wide.take(before + 1, mode="clip") - wide[before])
        return np.where((places >= 0) & (places <= len(wide) - 1) & np.isfinite(values), values, np.nan)

    def _resampled(self, channel: Channel, like: Channel) -> Floats:
        if (channel.fs, channel.length) == (like.fs, like.length):
            return self[channel]
        wanted = np.arange(like.index(self.start), like.index(self.end)) * (channel.fs / like.fs)
        wide = self._wide[channel]
        if not len(wide):
            return np.full(len(wanted), np.nan)
        known = channel.index(self.start - _MARGIN) + np.arange(len(wide))
        return np.where(wanted < channel.length, np.interp(wanted, known, wide), np.nan)
