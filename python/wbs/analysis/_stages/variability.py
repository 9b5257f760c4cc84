"""Heart rate variability."""

import numpy as np

from wbs import hrv
from wbs._arrays import Table
from wbs._core.generated.common import TRUSTED
from wbs.analysis._job import Stage
from wbs.analysis._stages.fibrillation import Fibrillation

_MEASURES = ("sdnn", "rmssd", "pnn50", "lf_hf")


class Variability(Stage):
    """Adds the table `variability`, and to the summary the medians over its trusted windows and their joint SDNN."""

    def finish(self) -> None:
        if (events := self.job.result(Fibrillation).beats) is None:
            return
        table = self.job.tables["variability"] = hrv.variability(events)
        trusted = table[table["quality"] >= TRUSTED]
        known = {name: trusted[name][np.isfinite(trusted[name])] for name in _MEASURES}
        self.job.summary["variability"] = {
            name: np.median(values) if len(values) else None for name, values in known.items()
        } | {"sdnn_overall": _overall_sdnn(trusted), "source": self.job.summary["fibrillation"]["source"]}


def _overall_sdnn(windows: Table) -> float | None:
    """The SD of all their normal intervals: the spread within the windows, and that between them."""
    if not len(windows):
        return None
    counts, means, spreads = (windows[name].astype(np.float64) for name in ("intervals", "mean_nn", "sdnn"))
    squares = (counts - 1) @ spreads**2 + counts @ (means - np.average(means, weights=counts)) ** 2
    return float(np.sqrt(squares / (counts.sum() - 1)))
