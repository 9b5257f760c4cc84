"""The snapshot's files: a line for each subject, with its facts after a colon."""

from collections import defaultdict
from pathlib import Path

from tests.surface import commands, files, python, results, routes

TOPICS = {
    "python": python.facts,
    "results": results.facts,
    "commands": commands.facts,
    "files": files.facts,
    "routes": routes.facts,
}
HEADER = "# Released, so only additions are allowed. Renew with `python -m tests.surface`.\n"


def path_of(topic):
    return Path(__file__).with_name(f"{topic}.txt")


def to_text(facts):
    """Subjects are sorted, and each one's facts keep their order."""
    subjects = defaultdict(dict)
    for subject, fact in facts:
        subjects[subject][fact] = None
    return HEADER + "".join(f"{subject}: {'; '.join(found)}\n" for subject, found in sorted(subjects.items()))


def from_text(text):
    lines = (line.partition(": ") for line in text.splitlines() if not line.startswith("#"))
    return {(subject, fact) for subject, _, found in lines for fact in found.split("; ")}


def lacking(text, other):
    """The facts of `text` that `other` lacks, a line each."""
    return "".join(f"  {subject}: {fact}\n" for subject, fact in sorted(from_text(text) - from_text(other)))
