"""The alarms that a live monitor would have sounded."""

from collections import Counter
from dataclasses import replace
from functools import partial

from wbs import alarms
from wbs.alarms._internal import settled
from wbs.analysis import _sensors
from wbs.analysis._block import Block
from wbs.analysis._events import Event
from wbs.analysis._job import Stage
from wbs.io import Kind

_MOST_LEADS = 4
_SETTLING = 15  # s within which a good signal clears the alarm for its absence
_UNEVEN_ENDS = 1  # s by which the channels of one recording may differ in length
_ECG_RATES, _OTHER_RATES = (50, 4000), (20, 4000)  # Hz; other stages note a channel outside them


class Alarms(Stage):
    """Adds events and the summary `alarms`, from the first leads and the first optical channel."""

    def start(self) -> None:
        job = self.job
        self._found: list[alarms.Alarm] = []
        self._monitor: alarms.Monitor | None = None
        self._leads = [c for c in job.channels(Kind.ECG) if _ECG_RATES[0] <= c.fs <= _ECG_RATES[1]][:_MOST_LEADS]
        self._pulse = [c for c in _sensors.optical(job) if _OTHER_RATES[0] <= c.fs <= _OTHER_RATES[1]][:1]
        self._colors = job.channels(Kind.RED)[:1] + job.channels(Kind.IR)[:1]
        self._axes = _sensors.accelerometer(job)
        usable = self._leads + self._pulse + [c for c in self._axes if _OTHER_RATES[0] <= c.fs <= _OTHER_RATES[1]]
        if usable:
            self._like = first = usable[0]
            # The other sensors are still watched after the first has ended.
            if (seconds := max(c.length / c.fs for c in usable)) > first.length / first.fs + _UNEVEN_ENDS:
                self._like = replace(first, length=round(seconds * first.fs))
            self._monitor = alarms.Monitor(self._like.fs, site=job.options.site)
            job.listen(partial(self._push, self._monitor))

    def _push(self, monitor: alarms.Monitor, block: Block) -> None:
        job, like = self.job, self._like
        signals: dict[str, _sensors.Samples] = {}
        if self._leads:
            signals["ecg"] = block.aligned(self._leads, like)
        if self._pulse:
            signals["ppg"] = _sensors.light(job, block, self._pulse, like)
        if self._pulse and len(self._colors) == 2:
            signals["red"], signals["ir"] = _sensors.light(job, block, self._colors, like).T
        if self._axes:
            signals["acc"] = block.aligned(self._axes, like)
        elif reference := job.channels(Kind.REFERENCE)[:1]:
            signals["reference"] = _sensors.motion(job, block, reference, like)
        self._found += monitor.push(**signals)

    def finish(self) -> None:
        if self._monitor is None:
            return
        found = settled(self._found + self._monitor.flush())
        if self.job.source.is_duty_cycled:  # only the device knew when a signal was due; its own alarms are listed
            found = [alarm for alarm in found if alarm.kind is not alarms.AlarmKind.NO_SIGNAL]
        if begun := self.job.source.sampled_from:  # no signal was lost before any was recorded
            found = [
                replace(alarm, start=max(alarm.start, begun))
                for alarm in found
                if alarm.start >= begun or alarm.end > begun + _SETTLING
            ]
        self.job.events += [Event(a.start, a.end, a.kind.value, a.priority.value, a.reason) for a in found]
        self.job.summary["alarms"] = {
            **{priority.value: sum(a.priority is priority for a in found) for priority in reversed(alarms.Priority)},
            "kinds": dict(Counter(alarm.kind.value for alarm in found)),
        }
