"""Falls, from an accelerometer at the wrist or on the trunk."""

import numpy as np
from numpy.typing import ArrayLike

from wbs._arrays import Table, as_samples
from wbs._base.errors import InputError
from wbs._core.generated.motion import FALL, SITES, FallConfig, Site


def as_site(site: str) -> Site:
    """`site`, checked."""
    if site not in SITES:
        raise InputError(f"site must be 'wrist' or 'trunk' (the chest or waist), not {site!r}")
    return site


class FallDetector:
    """`detect_falls` for live data. Any chunking gives the same rows."""

    def __init__(self, fs: float, *, site: Site) -> None:
        self._detector = FALL.open(FallConfig(rate_hz=fs, site=as_site(site)))

    def push(self, chunk: ArrayLike) -> Table:
        """Take the next samples, and return new falls. Each comes at most 3.2 s after its impact."""
        return self._detector.push(as_samples(chunk, "acc"))

    def flush(self) -> Table:
        """End the stream, and judge the last impact by what has followed it so far."""
        return self._detector.flush()


def detect_falls(acc: ArrayLike, fs: float, *, site: Site) -> Table:
    """Find falls, by an impact and the movement in the 3 s before and after it.

    Args:
        acc: (n, 3) in g, gravity included, mounted in any orientation.
        fs: Sampling rate, from 20 to 4000 Hz.
        site: Where the sensor is worn: "wrist", or "trunk" for the chest or waist.

    Returns:
        A table of `time` (of the impact, in seconds), `peak` (its magnitude in g) and `quality` (from 0.5 to 1: how
        much it looks like a fall). A slow slide to the floor has no impact, and is not found.
    """
    detector = FallDetector(fs, site=site)
    return np.concatenate([detector.push(acc), detector.flush()])
