"""Falls."""

from functools import partial

import numpy as np

from wbs import motion
from wbs.analysis import _sensors
from wbs.analysis._events import Event
from wbs.analysis._job import Stage


class Falls(Stage):
    """Each fall is a finding, whether or not the wearer gets up again."""

    _has_signal = False  # a dead sensor gives no count, not a count of 0

    def start(self) -> None:
        job = self.job
        self._falls = None
        if len(axes := _sensors.accelerometer(job)) != 3:
            return
        if detector := job.build(partial(motion.FallDetector, site=job.options.site), axes[0], "fall detection"):
            self._falls = job.feed(detector, lambda block: detector.push(self._watched(block.aligned(axes, axes[0]))))

    def _watched(self, acc: _sensors.Samples) -> _sensors.Samples:
        self._has_signal = self._has_signal or bool((np.linalg.norm(acc, axis=1) > 0).any())
        return acc

    def finish(self) -> None:
        if self._falls is None:
            return
        job = self.job
        table = job.tables["falls"] = self._falls()
        job.summary["falls"] = {"count": len(table) if self._has_signal else None, "site": job.options.site}
        job.events += [Event(time, time, "fall", detail=f"impact of {peak:.1f} g") for time, peak, _ in table.tolist()]
