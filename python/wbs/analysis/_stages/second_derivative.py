"""The second-derivative waves of the best optical channel."""

import numpy as np

from wbs import ppg
from wbs._core.generated.common import TRUSTED
from wbs.analysis._job import Stage
from wbs.analysis._rhythm import is_enough
from wbs.analysis._still_pulses import blank, feed_best_channel, moving


class SecondDerivative(Stage):
    """Adds the table and the summary `second_derivative`."""

    pass_number = 2

    def start(self) -> None:
        self._windows = feed_best_channel(self.job, ppg.SecondDerivativeMeter)

    def finish(self) -> None:
        if self._windows is None or not len(table := self._windows()):
            return
        job = self.job
        blank(table, moving(job, table["start"], table["end"]))
        job.tables["second_derivative"] = table
        trusted = table[table["quality"] >= TRUSTED]
        summary = job.summary["second_derivative"] = {}
        for name in ("b_a", "aging_index"):
            known = trusted[np.isfinite(trusted[name])]
            # Waves that show in only a few windows are more likely noise.
            typical = 2 * len(known) >= len(trusted)
            enough = is_enough(float(np.sum(known["end"] - known["start"])), job.source.duration)
            summary[name] = np.median(known[name]) if typical and enough else None
