"""Adaptive noise canceling."""

from numpy.typing import ArrayLike

from wbs._arrays import Floats, as_samples
from wbs._core.generated.dsp import NLMS, NlmsConfig


class Nlms:
    """The streaming form of `nlms`."""

    def __init__(self, *, taps: int, mu: float, regularization: float = 1e-12) -> None:
        self._stream = NLMS.open(NlmsConfig(taps=taps, mu=mu, regularization=regularization))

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
