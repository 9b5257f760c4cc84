"""When the wearer moves."""

import numpy as np
from numpy.typing import NDArray

from wbs import ppg
from wbs._core.generated.alarms import LIGHT_MOTION_G
from wbs._signals.source import Floats
from wbs.analysis import _sensors
from wbs.analysis._job import Stage
from wbs.analysis._spans import overlap
from wbs.io import Kind

_DEAD = 1e-7  # a level below any working sensor's noise: a gap that was filled with one value


class Motion(Stage):
    """`share` is the part of the recording spent moving, and 0 without a motion sensor."""

    share = 0.0

    def start(self) -> None:
        job = self.job
        self._windows = None
        if job.channels(Kind.ACC) and not _sensors.accelerometer(job):
            job.notes.append("The accelerometer is not used: it takes two or three axes, in g, mg or m/s2.")
        if not (sensor := _sensors.motion_sensor(job)):
            return
        # At the PPG's rate where there is one, since a slow accelerometer's own rate may be refused.
        like = (_sensors.optical(job) or sensor)[0]
        if detector := job.build(ppg.MotionDetector, like, "motion"):
            self._windows = job.feed(detector, lambda block: detector.push(_sensors.motion(job, block, sensor, like)))

    def finish(self) -> None:
        if self._windows is None:
            return
        table = self.job.tables["motion"] = self._windows()
        moving = table["moving"][np.isfinite(table["level"])]
        self.share = float(moving.mean()) if len(moving) else 0.0
        self.job.summary["motion"] = {"moving": self.share if len(moving) else None}

    def during(self, starts: Floats, ends: Floats) -> NDArray[np.bool_]:
        """Whether the wearer moves at any time within each of these spans."""
        if not self.share:
            return np.zeros(len(starts), dtype=bool)
        table = self.job.tables["motion"]
        return overlap(table[table["moving"].astype(bool)], starts, ends)

    def is_light(self, times: Floats) -> NDArray[np.bool_]:
        """Whether an accelerometer shows no more than a tremor at each of these times."""
        if (table := self.job.tables.get("motion")) is None or not len(table) or not _sensors.accelerometer(self.job):
            return np.zeros(len(times), dtype=bool)
        return np.asarray(table["level"][np.searchsorted(table["start"][1:], times, side="right")] <= LIGHT_MOTION_G)

    def unwatched(self, times: Floats) -> NDArray[np.bool_]:
        """Whether no sensor tells, at each of these times, if the wearer moves."""
        if (table := self.job.tables.get("motion")) is None or not len(table):
            return np.ones(len(times), dtype=bool)
        second = np.searchsorted(table["start"][1:], times, side="right")
        return np.asarray(~(table["level"][second] > _DEAD))
