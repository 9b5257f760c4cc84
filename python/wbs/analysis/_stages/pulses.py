"""Pulses, from the best optical channel."""

from collections.abc import Callable

from wbs import ppg
from wbs._recording._source import Channel
from wbs.analysis import _sensors
from wbs.analysis._block import Block
from wbs.analysis._job import Stage, Table
from wbs.analysis._rhythm import Rhythm, best, judge
from wbs.analysis._stages.envelopes import Envelopes


class Pulses(Stage):
    """`best` is the chosen channel with its pulses, or None without a PPG.

    With a motion sensor, each channel competes twice: as recorded, and with motion canceled.
    """

    best: Rhythm | None = None

    def start(self) -> None:
        self._plain: dict[Channel, Callable[[], Table]] = {}
        self._canceled: dict[Channel, Callable[[], Table]] = {}
        sensor = _sensors.motion_sensor(self.job)
        for channel in _sensors.optical(self.job):
            self._detect(channel, sensor)

    def _detect(self, channel: Channel, sensor: list[Channel]) -> None:
        job = self.job
        if not (detector := job.build(ppg.PulseDetector, channel, "pulses")):
            return

        def light(block: Block) -> _sensors.Samples:
            return _sensors.light(job, block, [channel], channel)[:, 0]

        self._plain[channel] = job.feed(detector, lambda block: detector.push(light(block)))
        if not sensor:
            return
        canceler, second = ppg.MotionCanceler(channel.fs), ppg.PulseDetector(channel.fs)

        def push_canceled(block: Block) -> Table:
            return second.push(canceler.push(light(block), _sensors.motion(job, block, sensor, channel)))

        self._canceled[channel] = job.feed(second, push_canceled)

    def finish(self) -> None:
        plain = [judge(channel, pulses()) for channel, pulses in self._plain.items()]
        canceled = [judge(channel, pulses()) for channel, pulses in self._canceled.items()]
        self.best = best(plain + canceled)
        if self.best is not None:
            self.best.publish(self.job, "pulses", "PPG", self.job.result(Envelopes).of[self.best.channel])
            self.job.summary["pulses"]["motion_canceled"] = self.best in canceled
