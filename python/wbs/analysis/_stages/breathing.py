"""Breathing rate and pauses, from the best optical channel."""

import numpy as np
from numpy.typing import NDArray

from wbs import ppg
from wbs._arrays import Table
from wbs._core.generated.common import TRUSTED
from wbs.analysis._events import Event
from wbs.analysis._job import Job, Stage
from wbs.analysis._still_pulses import blank, feed_best_channel, moving

_LEAST_SHARE = 0.1  # of the windows; a pulse without any breathing in it passes now and then


class Breathing(Stage):
    """Adds the tables `respiration` and `breathing_pauses`, the summary `breathing`, and an event for each pause."""

    pass_number = 2

    def start(self) -> None:
        self._rates = feed_best_channel(self.job, ppg.RespirationMeter)
        self._pauses = feed_best_channel(self.job, ppg.BreathingPauseDetector)

    def finish(self) -> None:
        if self._rates is None or self._pauses is None or not len(rates := self._rates()):
            return
        job = self.job
        blank(rates, _much_motion(job, rates))
        job.tables["respiration"] = rates
        trusted = rates["per_min"][rates["quality"] >= TRUSTED]
        share = len(trusted) / len(rates)
        if share < _LEAST_SHARE:
            job.summary["breathing"] = {"per_min": None, "usable": 0.0, "pauses": None, "longest_pause": None}
            return
        pauses = self._pauses()
        # Motion passes for deep breathing, and the calm after it for a pause.
        pauses = job.tables["breathing_pauses"] = pauses[~moving(job, pauses["start"] - 60, pauses["end"])]
        job.summary["breathing"] = {
            "per_min": np.median(trusted),
            "usable": share,
            "pauses": len(pauses),
            "longest_pause": max(pauses["end"] - pauses["start"], default=None),
        }
        for start, end in pauses.tolist():
            job.events.append(Event(start, end, "breathing_pause", detail="checked on simulation only"))


def _much_motion(job: Job, windows: Table) -> NDArray[np.bool_]:
    """Whether the wearer moves in over a quarter of each window. One turn in bed should not cost two minutes."""
    edges = np.linspace(windows["start"], windows["end"], 13)
    parts = moving(job, edges[:-1].ravel(), edges[1:].ravel())
    return np.asarray(parts.reshape(12, -1).mean(axis=0) > 0.25)
