"""The fibrillation detector: the NumPy form that its network is fitted with, and the shipped weights."""

import numpy as np

from evaluation.features import fibrillation as detector
from tests.reference.common import columns


def follow(beats):
    """The episodes, and whether one is known to be under way at each beat."""
    times, layers = beats["time"], detector.shipped_layers()
    episodes, known = [], np.zeros(len(times), bool)
    for series in detector.series_of(beats):
        found, active = detector.follow(times, series, layers)
        episodes += found
        places = series.places[detector.FEWEST - 1 :]
        lasting = np.arange(places[0], np.searchsorted(times, times[places[-1]] + 30, "right"))
        known[lasting] = active[np.searchsorted(places, lasting, "right") - 1]
    return columns("start end", episodes), known
