"""Falls."""

from functools import partial

import numpy as np

from wbs import motion
from wbs.analysis import _sensors
from wbs.analysis._events import Event
from wbs.analysis._job import Stage

_LEAST_GRAVITY = 0.5  # g


class Falls(Stage):
    """Each fall is a finding, whether or not the wearer gets up again."""

    # A dead sensor, or one without gravity, gives no count, not a count of 0.
    _frames = _frames_with_gravity = 0

    def start(self) -> None:
        job = self.job
        self._falls = None
        if len(axes := _sensors.accelerometer(job)) != 3:
            return
        if detector := job.build(partial(motion.FallDetector, site=job.options.site), axes[0], "fall detection"):
            self._falls = job.feed(detector, lambda block: detector.push(self._watched(block.aligned(axes, axes[0]))))

    def _watched(self, acc: _sensors.Samples) -> _sensors.Samples:
        size = np.linalg.norm(acc, axis=1)
        self._frames += int(np.count_nonzero(size > 0))
        self._frames_with_gravity += int(np.count_nonzero(size > _LEAST_GRAVITY))
        return acc

    def finish(self) -> None:
        if self._falls is None:
            return
        job = self.job
        table = job.tables["falls"] = self._falls()
        has_gravity = 2 * self._frames_with_gravity > self._frames
        if self._frames and not has_gravity:
            job.notes.append(
                "Falls cannot be found, since the acceleration lacks gravity. Export the raw acceleration."
            )
        job.summary["falls"] = {"count": len(table) if has_gravity or len(table) else None, "site": job.options.site}
        job.events += [Event(time, time, "fall", detail=f"impact of {peak:.1f} g") for time, peak, _ in table.tolist()]
