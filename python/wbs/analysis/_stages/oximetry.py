"""Oxygen saturation, from a red and an infrared channel."""

import numpy as np

from wbs import ppg
from wbs._core.generated.common import TRUSTED
from wbs.analysis import _sensors
from wbs.analysis._job import Stage
from wbs.analysis._rhythm import is_enough
from wbs.analysis._still_pulses import moving
from wbs.analysis._views import Moment
from wbs.io import Kind


class Oximetry(Stage):
    """Adds the table and the summary `spo2`."""

    def start(self) -> None:
        job = self.job
        self._windows = None
        pair = job.channels(Kind.RED)[:1] + job.channels(Kind.IR)[:1]
        if len(pair) == 2 and (oximeter := job.build(ppg.Oximeter, pair[1], "SpO2")):
            self._windows = job.feed(
                oximeter, lambda block: oximeter.push(*_sensors.light(job, block, pair, pair[1]).T)
            )

    def finish(self) -> None:
        if self._windows is None:
            return
        job = self.job
        table = job.tables["spo2"] = self._windows()
        # Motion modulates both colors alike, which reads as a steady, false 85 %.
        spoiled = moving(job, table["start"], table["end"])
        table["percent"][spoiled], table["quality"][spoiled] = np.nan, 0
        trusted = table[(table["quality"] >= TRUSTED) & np.isfinite(table["percent"])]
        if swapped := bool(table["swapped"][~spoiled].sum() > len(trusted) / 2):
            job.notes.append("Red and infrared may be swapped: SpO2 would be normal the other way around.")
        share = len(trusted) / max(len(table), 1)
        if not is_enough(share * job.source.duration, job.source.duration):
            job.summary["spo2"] = {"mean": None, "min": None, "usable": 0.0, "swapped": swapped}
            return
        lowest = trusted[np.argmin(trusted["percent"])]
        mean = trusted["percent"].mean(dtype=np.float64)
        job.summary["spo2"] = {"mean": mean, "min": lowest["percent"], "usable": share, "swapped": swapped}
        job.moments.append(Moment((lowest["start"] + lowest["end"]) / 2, "Lowest SpO\N{SUBSCRIPT TWO}"))
