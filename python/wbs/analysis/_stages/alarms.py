"""The alarms that a live monitor would have sounded, less those that hindsight refutes."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wbs._signals.source import Floats
from wbs.alarms import Alarm, AlarmKind, Priority, detect
from wbs.analysis._events import Event
from wbs.analysis._job import Stage
from wbs.analysis._spans import overlap
from wbs.analysis._stages.fibrillation import Fibrillation
from wbs.analysis._stages.readings import Readings
from wbs.analysis._stages.verdicts import Verdicts

_SETTLING = 15  # s within which a good signal clears the alarm for its absence
_LOGS = ("spo2", "heart_rate")
_LOGS_APART = 15.0  # s; sparser readings are spot checks, which only the zones judge
_LOG_HZ = 20  # the judge's lowest rate
_SHORTEST_LOG, _LONGEST_LOG = 10.0, 86400.0  # s; a longer one is judged in parts, to bound the memory


class Alarms(Stage):
    """Adds events and the summary `alarms`."""

    def finish(self) -> None:
        job = self.job
        job.result(Readings)
        live, logs = job.result(Verdicts).alarms, [log for sign in _LOGS for log in self._logs(sign)]
        if live is None and not logs:
            return
        found = [alarm for alarm in self._since_sampling(live or []) if self._is_borne_out(alarm)]
        found += [alarm for log in logs for alarm in self._from_log(*log)]
        job.events += [Event(a.start, a.end, a.kind.value, a.priority.value, a.reason) for a in found]
        job.summary["alarms"] = {
            **{priority.value: sum(a.priority is priority for a in found) for priority in reversed(Priority)},
            "kinds": dict(Counter(alarm.kind.value for alarm in found)),
        }

    def _since_sampling(self, alarms: list[Alarm]) -> list[Alarm]:
        """No signal was lost before any was recorded."""
        begun = self.job.source.sampled_from
        return [replace(a, start=max(a.start, begun)) for a in alarms if a.start >= begun or a.end > begun + _SETTLING]

    def _is_borne_out(self, alarm: Alarm) -> bool:
        if (
            alarm.kind is AlarmKind.NO_SIGNAL
        ):  # only such a device knew when a signal was due; its own alarms are listed
            return not self.job.source.is_duty_cycled
        if alarm.kind is not AlarmKind.ATRIAL_FIBRILLATION:
            return True
        self.job.result(Fibrillation)
        episodes = self.job.tables.get("fibrillation")
        # It sounds once an episode has lasted half a minute, which may by then be over.
        return episodes is not None and bool(overlap(episodes, np.array([alarm.start - 30]), np.array([alarm.end]))[0])

    def _logs(self, sign: str) -> Iterator[tuple[str, Floats, Floats]]:
        """Each stretch in which another monitor's readings follow each other closely."""
        if (table := self.job.tables.get(f"readings_{sign}")) is None:
            return
        table = np.sort(table, order="time")
        breaks = (np.diff(table["time"]) > _LOGS_APART) | (np.diff(table["time"] // _LONGEST_LOG) > 0)
        for part in np.split(table, np.flatnonzero(breaks) + 1):
            if len(part) and np.ptp(part["time"]) >= _SHORTEST_LOG:
                yield sign, part["time"], part["value"]

    def _from_log(self, sign: str, times: Floats, values: Floats) -> list[Alarm]:
        """A reading counts where the waveforms gave none, and the lack of one is then no news."""
        values = np.where(self.job.result(Verdicts).shows(sign, times), np.nan, values)
        held = values[np.searchsorted(times, np.arange(times[0], times[-1], 1 / _LOG_HZ), side="right") - 1]
        found = detect(_LOG_HZ, spo2=held) if sign == "spo2" else detect(_LOG_HZ, pulse_rate=held)
        start = float(times[0])
        return [
            replace(a, start=start + a.start, end=start + a.end) for a in found if a.kind is not AlarmKind.NO_SIGNAL
        ]
