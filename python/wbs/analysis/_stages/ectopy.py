"""What a Holter report counts: ectopic and paced beats, their patterns, and pauses."""

import numpy as np

from wbs._arrays import Table
from wbs.analysis._events import Event
from wbs.analysis._job import Stage
from wbs.analysis._stages.beats import Beats
from wbs.hrv._internal import ectopic_episodes

BEAT_COUNTS = {"normal": "N", "supraventricular": "S", "ventricular": "V", "paced": "P", "unknown": "Q"}
EPISODE_COUNTS = {
    "couplets": "couplet",
    "ventricular_runs": "ventricular_run",
    "supraventricular_runs": "supraventricular_run",
    "bigeminy": "bigeminy",
    "trigeminy": "trigeminy",
    "pauses": "pause",
}
_SHARES = ("ventricular", "supraventricular", "paced")


class Ectopy(Stage):
    """Adds the table and the summary `ectopy`, and an event for each episode but a couplet.

    `episodes` is that table. It exists only if the ECG has trusted beats.
    """

    episodes: Table

    def finish(self) -> None:
        job = self.job
        if (rhythm := job.result(Beats).best) is None:
            return
        burdens = [f"{name}_burden" for name in _SHARES]
        found = job.summary["ectopy"] = dict.fromkeys(
            ["beats", *BEAT_COUNTS, *EPISODE_COUNTS, *burdens, "longest_pause"]
        )
        if not rhythm.seconds:  # a count of 0 would claim that we had looked
            return
        episodes = self.episodes = job.tables["ectopy"] = ectopic_episodes(rhythm.timed())
        labels, pauses = rhythm.table["label"], episodes[episodes["kind"] == "pause"]
        found["beats"], found["longest_pause"] = len(labels), max(pauses["end"] - pauses["start"], default=None)
        found |= {name: np.sum(labels == label) for name, label in BEAT_COUNTS.items()}
        found |= {name: np.sum(episodes["kind"] == kind) for name, kind in EPISODE_COUNTS.items()}
        found |= {f"{name}_burden": np.mean(labels == BEAT_COUNTS[name]) for name in _SHARES}
        job.events += [
            Event(float(episode["start"]), float(episode["end"]), str(episode["kind"]), detail=describe(episode))
            for episode in episodes[episodes["kind"] != "couplet"]
        ]


def describe(episode: Table) -> str:
    """A few words on a row of the table `ectopy`."""
    if episode["kind"] == "pause":
        return f"{episode['end'] - episode['start']:.1f} s between beats"
    if episode["kind"] in ("bigeminy", "trigeminy"):
        return f"{episode['beats']} ventricular beats"
    return f"{episode['beats']} beats at {episode['bpm']:.0f} bpm"
