"""Runs, couplets, bigeminy, trigeminy and pauses."""

import numpy as np

from wbs._arrays import Table
from wbs._core.generated.hrv import ECTOPY, ECTOPY_KINDS, EctopyConfig
from wbs._core.stage import CLOCK_HZ
from wbs.hrv._beat_series import BeatSeries

_KINDS = np.array(ECTOPY_KINDS)


def ectopic_episodes(beats: Table) -> Table:
    """From a table of `ecg.classify_beats`, in order of their start: `kind start end beats bpm`."""
    detector = ECTOPY.open(EctopyConfig(rate_hz=CLOCK_HZ))
    rows = np.concatenate([detector.take(BeatSeries().read(beats)), detector.flush()])
    names = rows.dtype.names or ()
    episodes = rows.astype([(name, _KINDS.dtype if name == "kind" else rows.dtype[name]) for name in names])
    episodes["kind"] = _KINDS[rows["kind"]]
    return episodes[np.argsort(episodes["start"], kind="stable")]
