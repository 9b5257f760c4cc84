"""The beats of a virtual wearer. They depend on the scenario and the seed alone."""

from collections import deque

import numpy as np

from wbs.sim._body import _waves
from wbs.sim._body._timeline import ARRESTS, ATRIAL, VENTRICULAR_TACHYCARDIA, Timeline
from wbs.sim._body._waves import Table

BREATH_MMHG = 2.0  # how far a breath moves the pressure either way

_TIMES = ("time", "interval", "aortic_opening", "chest_foot", "finger_foot", "finger_peak")
_BEAT = np.dtype([(name, np.float64) for name in (*_TIMES, "systolic", "diastolic", "sa")])
_FINGER_OVER_CHEST = 2.1  # of the transit times
_VARIABILITY = 0.03  # the sinus interval's relative swing at 70 bpm and below; it fades as the heart speeds up
_ATRIAL_SPREAD = 0.22  # SD of the logarithm of the interval
_REFRACTORY = 0.25  # s
_NEVER = 1e9  # s


class Heart:
    """Makes beats as they are asked for, and forgets those that have passed."""

    def __init__(self, timeline: Timeline, random: np.random.Generator) -> None:
        self._timeline, self._random = timeline, random
        # Beats from before the start give the first samples their pulse, and those at infinity bound any search.
        self._times = deque([-2 * _NEVER, -_NEVER, self._beating_from(-2.0)])

    def around(self, start: float, end: float) -> Table:
        """The beats from `start` to `end`, and at least one on either side. `start` must not go back."""
        times = self._times
        while True:
            while len(times) > 3 and times[2] < start:
                times.popleft()
            if times[-1] > end:
                return self._table(np.array(times))
            times.append(self._beating_from(times[-1] + max(self._interval(times[-1]), _REFRACTORY)))

    def _interval(self, now: float) -> float:
        timeline, chance = self._timeline, self._random.standard_normal()
        bpm = float(timeline["bpm"](now))
        if timeline.rhythm(now) == ATRIAL:
            return float(60 / bpm * np.exp(_ATRIAL_SPREAD * chance - _ATRIAL_SPREAD**2 / 2))
        swing = _VARIABILITY * min(70 / bpm, 1) ** 2
        return _waves.sinus_interval(now, bpm, swing, float(timeline.breath(now)), chance)

    def _beating_from(self, time: float) -> float:
        """`time`, or the end of the arrest that it falls in."""
        rhythm = self._timeline.rhythm
        while rhythm(time) in ARRESTS:
            if (following := int(rhythm.latest(time)) + 1) == len(rhythm.times):
                return _NEVER
            time = float(rhythm.times[following])
        return time

    def _table(self, times: _waves.Floats) -> Table:
        timeline, t = self._timeline, times[1:]
        beats = np.empty(len(t), _BEAT)
        beats["time"], beats["interval"] = t, np.where(times[:-1] > -_NEVER, np.diff(times), np.nan)
        beats["aortic_opening"] = t + timeline["pep"](t)
        beats["chest_foot"] = beats["aortic_opening"] + timeline.ptt(t)
        beats["finger_foot"] = beats["aortic_opening"] + _FINGER_OVER_CHEST * timeline.ptt(t)
        beats["finger_peak"] = beats["finger_foot"] + _waves.RISE - _waves.FOOT
        # Without the atria's help, a beat is as strong as its time to fill was long.
        filling = np.sqrt(np.minimum(np.diff(times) * timeline["bpm"](t) / 60, 1.5))
        strength = np.select([timeline.rhythm(t) == r for r in (ATRIAL, VENTRICULAR_TACHYCARDIA)], [filling, 0.5], 1)
        beats["diastolic"] = timeline["diastolic"](t) + BREATH_MMHG * timeline.breath(t)
        beats["systolic"] = beats["diastolic"] + strength * (timeline["systolic"](t) - timeline["diastolic"](t))
        beats["sa"] = strength * timeline.sa(t)
        return beats
