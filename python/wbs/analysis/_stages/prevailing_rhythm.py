"""One word for the rhythm of an ECG, as a watch gives for its half minute."""

import numpy as np

from wbs.analysis._job import Stage
from wbs.analysis._rhythm import Rhythm
from wbs.analysis._spans import overlap
from wbs.analysis._stages.beats import Beats
from wbs.analysis._stages.ectopy import Ectopy
from wbs.analysis._stages.verdicts import Verdicts

_SHORTEST = 9.0  # s
_LEAST_READABLE = 0.4  # of the time
_NORMAL_BPM = (45, 110)
_MOST_ABNORMAL = 0.1  # of the beats
# Fibrillation that is missed must not be called normal. So the usual change from one interval to the next may be this
# share of it without P waves, and this much more with the clearest. Chosen on challenge2017.
_STEADY, _STEADY_WITH_P_WAVES = 0.025, 0.1


class PrevailingRhythm(Stage):
    """Adds the summary `rhythm`: "normal", "fibrillation", "other", or None if the ECG cannot be read."""

    def finish(self) -> None:
        beats = self.job.result(Beats)
        if (rhythm := beats.best) is None:
            return
        seconds = max(lead.length / lead.fs for lead in beats.leads)
        times = rhythm.table["time"]
        verdict = None
        if seconds >= _SHORTEST and rhythm.seconds >= _LEAST_READABLE * seconds:
            fibrillating = rhythm.intervals[overlap(beats.fibrillation, times, times)].sum() / rhythm.seconds
            # The beats of a run are seldom trusted, so `_is_normal` does not see them.
            has_run = "ventricular_run" in self.job.result(Ectopy).episodes["kind"]
            has_alarm = any(alarm.priority == "high" for alarm in self.job.result(Verdicts).alarms or ())
            is_normal = not has_run and not has_alarm and _is_normal(rhythm)
            verdict = "fibrillation" if fibrillating > 0.5 else "normal" if is_normal else "other"
        self.job.summary["rhythm"] = verdict


def _is_normal(rhythm: Rhythm) -> bool:
    beats, intervals = rhythm.table[rhythm.trusted], rhythm.intervals[rhythm.intervals > 0]
    is_steady = np.median(np.abs(np.diff(np.log(intervals)))) <= _STEADY + _STEADY_WITH_P_WAVES * np.mean(
        beats["p_wave"] ** 3
    )
    has_usual_rate = _NORMAL_BPM[0] <= 60 / intervals.mean() <= _NORMAL_BPM[1]
    return bool(is_steady and has_usual_rate and np.mean(np.isin(beats["label"], ["S", "V", "P"])) <= _MOST_ABNORMAL)
