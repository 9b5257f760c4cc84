"""Heartbeats, from the best ECG lead."""

from collections.abc import Callable

from wbs import ecg
from wbs._arrays import Table
from wbs._signals.source import Channel
from wbs.analysis._job import Stage
from wbs.analysis._rhythm import Rhythm, best, gate_by_neighbors
from wbs.analysis._stages.envelopes import Envelopes
from wbs.io import Kind


class Beats(Stage):
    """`best` is the chosen lead with its beats, or None without an ECG."""

    best: Rhythm | None = None

    def start(self) -> None:
        self._leads: dict[Channel, Callable[[], Table]] = {}
        for lead in self.job.channels(Kind.ECG):
            self._detect(lead)

    def _detect(self, lead: Channel) -> None:
        if detector := self.job.build(ecg.BeatDetector, lead, "beats"):
            self._leads[lead] = self.job.feed(detector, lambda block: detector.push(block[lead]))

    def finish(self) -> None:
        self.best = best([gate_by_neighbors(lead, beats()) for lead, beats in self._leads.items()])
        if self.best is not None:
            self.best.publish(self.job, "beats", "ECG", self.job.result(Envelopes).of[self.best.channel])
