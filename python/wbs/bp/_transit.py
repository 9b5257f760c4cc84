"""Pulse arrival and transit times from ECG, PPG and a seismocardiogram (SCG)."""

import numpy as np
from numpy.typing import ArrayLike

from wbs._arrays import Table, as_channel, as_samples
from wbs._core.generated.bp import TRANSIT, TransitConfig


class TransitMeter:
    """`transit_times` for live data. Any chunking gives the same rows, each within 2.5 s of its window's end.

    The first chunk fixes the number of PPG channels, and whether there is an SCG.
    """

    def __init__(self, fs: float) -> None:
        self._meter = TRANSIT.open(TransitConfig(rate_hz=fs))

    def push(self, ecg: ArrayLike, ppg: ArrayLike, scg: ArrayLike | None = None) -> Table:
        """Take the next samples, and return the windows that they settle."""
        chest = None if scg is None else as_channel(scg, "scg")
        return self._meter.push(as_channel(ecg, "ecg"), as_samples(ppg, "ppg"), chest)

    def flush(self) -> Table:
        """End the stream, and return the last windows."""
        return self._meter.flush()


def transit_times(ecg: ArrayLike, ppg: ArrayLike, fs: float, *, scg: ArrayLike | None = None) -> Table:
    """The timing of the averaged beat, in 10 s windows that end at 10, 12, 14 s and so on.

    It follows Park et al. (2019), but scales beats to one size before averaging, leaves out disturbed ones, and
    follows the aortic opening from window to window where the paper takes the highest peak.

    Args:
        ecg: One lead, in any unit and polarity.
        ppg: (n,) or (n, channels), in any unit and polarity. The best of up to 4 channels, all from one site, is used.
        fs: Sampling rate of all signals, from 50 to 4000 Hz. An SCG needs 100 Hz or more.
        scg: The chest's front-to-back acceleration, in any unit, with the aortic opening pointing up.

    Returns:
        A table of `start`, `end`, `pat` (R peak to the PPG's foot), `pep` (R peak to aortic opening) and `ptt` (their
        difference), all in seconds; `sa` (the SCG's rise to the opening, in its unit); `quality`; and the PPG
        `channel`. A value that cannot be trusted is NaN, and so are `pep`, `ptt` and `sa` without an SCG.
    """
    meter = TransitMeter(fs)
    return np.concatenate([meter.push(ecg, ppg, scg), meter.flush()])
