"""Causal filters and adaptive noise canceling. They give one float32 sample for each sample, so nothing is flushed."""

from numpy.typing import ArrayLike

from wbs._arrays import Floats, as_samples
from wbs._base.errors import InputError
from wbs._core import dsp as _native

__all__ = ["Filter", "Nlms", "apply_filter", "nlms"]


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
        self._stream = _native.Filter(fs, low, high, order, notch, q)

    def push(self, chunk: ArrayLike) -> Floats:
        """Filter the next samples."""
        return self._stream.push(as_samples(chunk, "signal"))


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


class Nlms:
    """The streaming form of `nlms`."""

    def __init__(self, *, taps: int, mu: float, regularization: float = 1e-12) -> None:
        self._stream = _native.Nlms(taps, mu, regularization)

    def push(self, signal: ArrayLike, reference: ArrayLike) -> Floats:
        """Clean the next samples."""
        return self._stream.push(as_samples(signal, "signal"), as_samples(reference, "reference"))


def nlms(signal: ArrayLike, reference: ArrayLike, *, taps: int, mu: float, regularization: float = 1e-12) -> Floats:
    """The signal less what the reference explains, by the normalized least-mean-squares rule.

    `reference` has a column for each reference, and each gets `taps` weights, at most 1024 in all. `mu`, from 0 to
    below 2, trades speed of adaptation against noise. `regularization` is added to the references' summed squares:
    raise it to the level below which they are only noise. Remove offsets from both inputs first.

    A NaN in the signal stays NaN, and one in a reference counts as 0. Neither disturbs the weights.
    """
    return Nlms(taps=taps, mu=mu, regularization=regularization).push(signal, reference)
