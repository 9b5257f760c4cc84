"""Heart rate variability."""

import numpy as np

from wbs import hrv
from wbs._core.generated.common import TRUSTED
from wbs.analysis._job import Stage
from wbs.analysis._stages.fibrillation import Fibrillation

_MEASURES = ("sdnn", "rmssd", "pnn50", "lf_hf")


class Variability(Stage):
    """Adds the table `variability`, and to the summary the medians over its trusted windows."""

    def finish(self) -> None:
        if (events := self.job.result(Fibrillation).beats) is None:
            return
        table = self.job.tables["variability"] = hrv.variability(events)
        trusted = table[table["quality"] >= TRUSTED]
        known = {name: trusted[name][np.isfinite(trusted[name])] for name in _MEASURES}
        self.job.summary["variability"] = {
            name: np.median(values) if len(values) else None for name, values in known.items()
        }
