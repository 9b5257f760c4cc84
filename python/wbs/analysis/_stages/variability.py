"""Heart rate variability, from the ECG if that gave the heart rate, or else from the pulses at rest."""

import numpy as np

from wbs import hrv
from wbs.analysis._job import TRUSTED, Stage
from wbs.analysis._stages.heart_rate import HeartRate
from wbs.analysis._stages.motion import Motion
from wbs.analysis._stages.pulses import Pulses

_MEASURES = ("sdnn", "rmssd", "pnn50", "lf_hf")


class Variability(Stage):
    """Adds the table `variability`, and to the summary the medians over its trusted windows."""

    def finish(self) -> None:
        pulses = self.job.result(Pulses).best
        rhythm = self.job.result(HeartRate).rhythm or pulses
        if rhythm is None or not rhythm.seconds:
            return
        events = rhythm.table.copy()
        events["quality"][~rhythm.trusted] = 0
        if rhythm is pulses:  # motion shifts a pulse's peak by more than the intervals vary
            events["quality"][self.job.result(Motion).during(events["time"], events["time"])] = 0
        table = self.job.tables["variability"] = hrv.variability(events)
        trusted = table[table["quality"] >= TRUSTED]
        known = {name: trusted[name][np.isfinite(trusted[name])] for name in _MEASURES}
        self.job.summary["variability"] = {
            name: np.median(values) if len(values) else None for name, values in known.items()
        }
