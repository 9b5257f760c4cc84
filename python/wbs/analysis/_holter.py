"""What a Holter report shows: the extremes, a strip of all leads for each, and the main beat shapes."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wbs._arrays import Table
from wbs._core.generated.common import TRUSTED
from wbs._signals.source import Source
from wbs.analysis._events import Event, title_of
from wbs.analysis._job import Job
from wbs.analysis._rhythm import Rhythm
from wbs.analysis._stages.beats import Beats
from wbs.analysis._stages.ectopy import Ectopy, describe
from wbs.analysis._stages.heart_rate import HeartRate
from wbs.analysis._stages.shapes import Shapes
from wbs.analysis._views import PAPER_SECONDS, Example, Finding, Holter

_SHOWN_WHOLE = 5 * PAPER_SECONDS  # such as a resting ECG, or a watch's
_LEAD_IN = 2.0  # s before an episode that is too long for a strip
_SINGLES = {"V": "Ventricular beat", "S": "Supraventricular beat", "P": "Paced beat"}


def collect_holter(job: Job) -> Holter | None:
    """For a job whose stages have finished; None without an ECG. It reads a bounded number of short excerpts."""
    beats = job.result(Beats)
    if (rhythm := beats.best) is None:
        return None
    leads, duration = beats.leads, max(lead.length / lead.fs for lead in beats.leads)
    findings, singles = list(_alarms(job.events)), []
    if rhythm.seconds:
        if job.result(HeartRate).rhythm is rhythm:
            findings += _rates(job.tables["heart_rate"])
        findings += _episodes(job.result(Ectopy).episodes, beats.fibrillation)
        singles = list(_single_beats(rhythm))
    source, examples = job.source, []
    if duration <= _SHOWN_WHOLE:
        source = _preloaded(source, duration)
    for start, shown in _strips(findings + singles, duration).items():
        end = min(start + PAPER_SECONDS, duration)
        inside = slice(*np.searchsorted(rhythm.table["time"], [start, end])) if rhythm.seconds else slice(0)
        excerpt = source.excerpt(start, end)
        samples = [excerpt[source.channels.index(lead)].copy() for lead in leads]
        examples.append(Example(start, shown, samples, rhythm.table[inside], rhythm.trusted[inside]))
    return Holter(leads, findings, examples, job.result(Shapes).leads, job.result(Shapes).found)


def _preloaded(source: Source, duration: float) -> Source:
    """For a short recording, each read costs about as much as finding its beats."""
    whole = list(zip(source.channels, source.excerpt(0, duration), strict=True))
    return replace(source, excerpt=lambda start, end: [values[c.index(start) : c.index(end)] for c, values in whole])


def _strips(findings: list[Finding], duration: float) -> dict[float, list[Finding]]:
    """The start of each strip, with what it shows. Findings that lie close together share one."""
    if duration <= _SHOWN_WHOLE:
        starts = np.arange(0, duration - 0.1, PAPER_SECONDS).tolist()
        return {start: [f for f in findings if start <= f.start < start + PAPER_SECONDS] for start in starts}
    strips: dict[float, list[Finding]] = {}
    for finding in findings:
        seconds = finding.end - finding.start
        margin = (PAPER_SECONDS - seconds) / 2 if seconds < PAPER_SECONDS - 1 else _LEAD_IN
        own = float(np.clip(finding.start - margin, 0, duration - PAPER_SECONDS))
        shared = (start for start in strips if abs(start - own) <= margin / 2)
        strips.setdefault(next(shared, own), []).append(finding)
    return strips or {(duration - PAPER_SECONDS) / 2: []}


def _alarms(events: list[Event]) -> Iterator[Finding]:
    """The longest of each kind that the beats' classes cannot show, and that only the ECG can confirm."""
    for kind in ("ventricular_fibrillation", "asystole"):
        if found := [event for event in events if event.kind == kind]:
            longest = max(found, key=lambda event: event.end - event.start)
            yield Finding(f"Longest {title_of(kind).lower()} alarm", longest.start, longest.end, "")


def _rates(windows: Table) -> Iterator[Finding]:
    if len(windows := windows[(windows["quality"] >= TRUSTED) & np.isfinite(windows["bpm"])]) > 1:
        for title, pick in (("Lowest rate", np.argmin), ("Highest rate", np.argmax)):
            start, end, bpm = windows[["start", "end", "bpm"]][pick(windows["bpm"])].tolist()
            middle = (start + end) / 2
            yield Finding(title, middle, middle, f"{bpm:.0f} bpm over {end - start:.0f} s")


def _episodes(episodes: Table, fibrillation: Table) -> Iterator[Finding]:
    """The longest of each kind, and the fastest run if that is another."""
    for kind in ("ventricular_run", "supraventricular_run", "pause", "bigeminy", "trigeminy", "couplet"):
        if not len(found := episodes[episodes["kind"] == kind]):
            continue
        longest = np.argmax(found["end"] - found["start"] if kind == "pause" else found["beats"])
        fastest = np.argmax(found["bpm"])
        picks = {"Fastest": fastest} if kind == "couplet" else {"Longest": longest}
        if kind.endswith("run"):
            picks = {"Longest and fastest": longest} if longest == fastest else picks | {"Fastest": fastest}
        for word, at in picks.items():
            title = f"{word} {title_of(kind).lower()}"
            yield Finding(title, float(found["start"][at]), float(found["end"][at]), describe(found[at]))
    if len(fibrillation):
        start, end = fibrillation[np.argmax(fibrillation["end"] - fibrillation["start"])].tolist()
        yield Finding("Longest atrial fibrillation", start, end, "")


def _single_beats(rhythm: Rhythm) -> Iterator[Finding]:
    """The clearest beat of each class but the normal one, between normal beats if there is such a one."""
    labels, quality = rhythm.table["label"], rhythm.table["quality"]
    normal = np.pad((labels == "N") & rhythm.trusted, 1)
    merit = quality + (normal[:-2] & normal[2:])
    for label, title in _SINGLES.items():
        if len(found := np.flatnonzero(labels == label)):
            time = float(rhythm.table["time"][found[np.argmax(merit[found])]])
            yield Finding(title, time, time, "")
