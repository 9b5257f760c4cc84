"""Causal filters, designed for any rate."""

from numpy.typing import ArrayLike

from wbs._arrays import Floats, as_samples
from wbs._base.errors import InputError
from wbs._core.functions import FilterLanes
from wbs._core.generated.dsp import FILTER, FilterConfig
from wbs._core.stage import packed


class Filter:
    """The streaming form of `apply_filter`."""

    def __init__(
        self,
        fs: float,
        *,
        low: float | None = None,
        high: float | None = None,
        order: int = 2,
        notch: float | None = None,
        q: float = 30.0,
    ) -> None:
        if low is None and high is None and notch is None:
            raise InputError("a filter needs at least one of low, high and notch")
        config = FilterConfig(rate_hz=fs, low=low, high=high, order=order, notch=notch, q=q)
        FILTER.open(config)  # which checks it
        self._config, self._channels = packed(config, FILTER.config), 0

    def push(self, chunk: ArrayLike) -> Floats:
        """Filter the next samples."""
        samples = as_samples(chunk, "signal")
        channels = samples.shape[1] if samples.ndim == 2 else 1
        if not self._channels:
            self._lanes, self._channels = FilterLanes(self._config, channels), channels
        if channels != self._channels:
            raise InputError(f"signal had {self._channels} channel(s) in earlier chunks but has {channels} in this one")
        return self._lanes.push(samples)


def apply_filter(
    signal: ArrayLike,
    fs: float,
    *,
    low: float | None = None,
    high: float | None = None,
    order: int = 2,
    notch: float | None = None,
    q: float = 30.0,
) -> Floats:
    """Keep the band from `low` to `high` Hz, and remove `notch` Hz. Any of the three may be left out.

    Each edge is a Butterworth filter of `order` (1 to 6). The notch is `notch / q` Hz wide at -3 dB. The filter is
    causal, so it delays the signal. It starts as if the first sample had always been there, and again after a NaN.
    """
    return Filter(fs, low=low, high=high, order=order, notch=notch, q=q).push(signal)
