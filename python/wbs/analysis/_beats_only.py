"""The beats that an analysis would report, without the rest of it."""

from collections.abc import Callable

from wbs._signals.kinds import Kind
from wbs._signals.source import Source
from wbs.analysis._job import Job
from wbs.analysis._options import Options
from wbs.analysis._rhythm import Rhythm
from wbs.analysis._stages.beats import Beats
from wbs.analysis._stages.envelopes import Envelopes
from wbs.analysis._stages.verdicts import Verdicts


def best_beats(source: Source, progress: Callable[[float], None]) -> tuple[Rhythm | None, list[str]] | None:
    """The beats, if any lead's rate allows them, and the notes that finding them added. None without an ECG."""
    job = Job(source, Options())
    if not job.channels(Kind.ECG):
        return None
    job.start(Envelopes)
    job.start(Verdicts)
    job.start(Beats)
    job.stream(progress)
    return job.result(Beats).best, job.notes[len(source.notes) :]
