"""Heartbeats with their classes, from all ECG leads."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wbs import ecg
from wbs._arrays import Table
from wbs._core.generated.ecg import MOST_LEADS
from wbs.analysis._job import Stage
from wbs.analysis._rhythm import Rhythm, gate_by_neighbors
from wbs.analysis._spans import overlap
from wbs.analysis._stages.envelopes import Envelopes
from wbs.io import Kind


class Beats(Stage):
    """`best` has the beats, with the lead that showed them best for longest, or is None without an ECG.

    `fibrillation` has the episodes that they show.
    """

    best: Rhythm | None = None
    fibrillation: Table

    def start(self) -> None:
        job = self.job
        self._rows: Callable[[], Table] | None = None
        leads = [lead for lead in job.channels(Kind.ECG) if job.build(ecg.BeatDetector, lead, "beats")]
        self.leads, unused = leads[:MOST_LEADS], leads[MOST_LEADS:]
        if unused:
            job.notes.append(f"Beats come from {MOST_LEADS} leads, without {', '.join(c.name for c in unused)}.")
        if not leads:
            return
        fastest = max(self.leads, key=lambda lead: lead.fs)
        like = replace(fastest, length=max(round(lead.length * fastest.fs / lead.fs) for lead in self.leads))
        classifier = ecg.BeatClassifier(like.fs)
        self._rows = job.feed(classifier, lambda block: classifier.push(block.aligned(self.leads, like)))

    def finish(self) -> None:
        if self._rows is None:
            return
        job, beats = self.job, self._rows()
        main = self.leads[np.argmax(np.bincount(beats["channel"], beats["quality"], len(self.leads)))]
        rates = np.array([lead.fs for lead in self.leads])
        if np.ptp(rates):
            beats["sample"] = np.rint(beats["time"] * rates[beats["channel"]])
        beats["channel"] = np.array([job.source.channels.index(lead) for lead in self.leads])[beats["channel"]]
        self.best = gate_by_neighbors(main, beats)
        self.fibrillation = self.best.fibrillation(job.source.duration)
        # In fibrillation no beat is premature, but the classifier cannot know that an episode has begun.
        beats["label"][(beats["label"] == "S") & overlap(self.fibrillation, beats["time"], beats["time"])] = "N"
        self.best.publish(job, "beats", "ECG", job.result(Envelopes).of[main])
