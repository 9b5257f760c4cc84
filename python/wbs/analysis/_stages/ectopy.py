"""What a Holter report counts: ectopic and paced beats, their patterns, and pauses."""

from typing import Any

import numpy as np

from wbs._arrays import Table
from wbs.analysis._events import Event
from wbs.analysis._job import Stage
from wbs.analysis._stages.beats import Beats
from wbs.hrv._internal import ectopic_episodes

_BEATS = {"normal": "N", "supraventricular": "S", "ventricular": "V", "paced": "P", "unknown": "Q"}
_EPISODES = {
    "couplets": "couplet",
    "ventricular_runs": "ventricular_run",
    "supraventricular_runs": "supraventricular_run",
    "bigeminy": "bigeminy",
    "trigeminy": "trigeminy",
    "pauses": "pause",
}


class Ectopy(Stage):
    """Adds the table and the summary `ectopy`, and an event for each episode but a couplet."""

    def finish(self) -> None:
        job = self.job
        if (rhythm := job.result(Beats).best) is None:
            return
        if not rhythm.seconds:  # a count of 0 would claim that we had looked
            job.summary["ectopy"] = dict.fromkeys([*_BEATS, *_EPISODES])
            return
        episodes = job.tables["ectopy"] = ectopic_episodes(rhythm.timed())
        found: dict[str, Any] = {name: np.sum(rhythm.table["label"] == label) for name, label in _BEATS.items()}
        job.summary["ectopy"] = found | {name: np.sum(episodes["kind"] == kind) for name, kind in _EPISODES.items()}
        job.events += [_event(episode) for episode in episodes if episode["kind"] != "couplet"]


def _event(episode: Table) -> Event:
    start, end, kind = float(episode["start"]), float(episode["end"]), str(episode["kind"])
    if kind == "pause":
        detail = f"{end - start:.1f} s between beats"
    elif kind.endswith("run"):
        detail = f"{episode['beats']} beats at {episode['bpm']:.0f} bpm"
    else:
        detail = f"{episode['beats']} ventricular beats"
    return Event(start, end, kind, detail=detail)
