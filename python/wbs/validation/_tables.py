"""A study's table of paired readings."""

from collections.abc import Sequence

from wbs._base.errors import InputError
from wbs._signals.kinds import words
from wbs.io._internal import Columns
from wbs.validation._agreement import Agreement, agreement
from wbs.validation._criteria import Criteria

_REFERENCE_WORDS = {"ref", "reference"}
_DEVICE_WORDS = {"measured", "device", "test", "estimate", "estimated"}


def compare_columns(
    table: Columns, pairs: Sequence[str], *, subject: str | None, induced: str | None, criteria: Criteria | None
) -> dict[tuple[str, str], Agreement]:
    """The agreement of each pair of titles, given as MEASURED=REFERENCE. What is not given is sought by its title."""
    titles = [_split(text) for text in pairs] or paired_titles(table.titles)
    if not titles:
        listed = ", ".join(table.titles)[:200]
        raise InputError(f"{table.path}: say which of {listed} to compare, with --pair MEASURED=REFERENCE")
    subject, induced = subject or table.find("subject", "subject id"), induced or table.find("induced")
    subjects = table.labels(subject) if subject else None
    flags = table.flags(induced) if induced else None
    return {
        (ours, theirs): agreement(
            table.numbers(ours), table.numbers(theirs), subjects=subjects, induced=flags, criteria=criteria
        )
        for ours, theirs in titles
    }


def _split(text: str) -> tuple[str, str]:
    ours, _, theirs = text.partition("=")
    if not (ours and theirs):
        raise InputError(f"--pair takes two columns, as in sbp=sbp_ref, not {text!r}")
    return ours, theirs


def paired_titles(titles: Sequence[str]) -> list[tuple[str, str]]:
    """Each (measured, reference) whose titles differ only in words that say which is which."""

    def quantity(title: str) -> list[str]:
        return [word for word in words(title).split() if word not in _REFERENCE_WORDS | _DEVICE_WORDS]

    references = [title for title in titles if _REFERENCE_WORDS & set(words(title).split())]
    return [(t, r) for t in titles if t not in references for r in references if quantity(t) == quantity(r)]
