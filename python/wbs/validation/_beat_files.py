"""Beat times from CSV tables and WFDB annotations, and pairing such files by record."""

import glob
import math
import re
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wbs._base.errors import InputError
from wbs._base.statistics import Values
from wbs._core.beat_labels import LETTER_OF_SYMBOL
from wbs.io._internal import Columns, Hints, read_annotations
from wbs.validation._beats import BeatMatch, match_beats
from wbs.validation._classes import SCORED_CLASSES, Beats, Spans, match_classes

_TABLE_SUFFIXES = {".csv", ".tsv", ".txt"}


class RecordMatch(NamedTuple):
    """`classes` is empty unless both files have labels."""

    beats: BeatMatch
    classes: dict[str, BeatMatch]


def pool_records(matches: Collection[RecordMatch]) -> RecordMatch:
    """Gross statistics: each beat weighs the same."""
    labelled = [match.classes for match in matches if match.classes]
    classes = {label: sum((each[label] for each in labelled), BeatMatch()) for label in SCORED_CLASSES if labelled}
    return RecordMatch(sum((match.beats for match in matches), BeatMatch()), classes)


def match_files(
    detected: str, reference: str, *, window: float, skip: float, fs: float | None, decimal: str | None
) -> tuple[dict[str, RecordMatch], list[str]]:
    """Each record's match from `skip` seconds on, and notes. Both names are files, or patterns with a `*`."""
    if not (0 < window < math.inf and 0 <= skip < math.inf):
        raise InputError("--window takes a positive number of seconds, and --skip zero or more")
    hints = Hints(fs=fs, decimal=decimal)
    records, notes = _records(detected, reference)
    matches = {}
    for record, (ours, theirs) in records.items():
        truth = read_beats(theirs, hints.fs, hints.decimal)
        found = read_beats(ours, hints.fs or truth.fs, hints.decimal)
        ignore = [*truth.unscored, (-math.inf, math.nextafter(skip, -math.inf))]
        beats = match_beats(found.times, truth.times, window=window, ignore=ignore)
        matches[record] = RecordMatch(beats, match_classes(found, truth, window, ignore))
    return matches, notes


def _records(detected: str, reference: str) -> tuple[dict[str, tuple[Path, Path]], list[str]]:
    if "*" not in detected + reference:
        return {Path(reference).stem: (Path(detected), Path(reference))}, []
    ours, theirs = files_by_record(detected), files_by_record(reference)
    if not ours.keys() & theirs.keys():
        raise InputError(f"no record is in both: * is {min(ours)!r} in {detected} but {min(theirs)!r} in {reference}")
    lacking = {"detections": theirs.keys() - ours.keys(), "reference": ours.keys() - theirs.keys()}
    notes = [f"left out for lack of {what}: {', '.join(sorted(alone))}" for what, alone in lacking.items() if alone]
    return {record: (ours[record], path) for record, path in theirs.items() if record in ours}, notes


def read_beats(path: Path, fs: float | None = None, decimal: str | None = None) -> Beats:
    """Read a table or, by any other suffix, annotations. `fs` serves for sample numbers whose rate is not stated."""
    if not path.is_file():
        raise InputError(f"{path}: no such file")
    return _from_table(path, fs, decimal) if path.suffix.lower() in _TABLE_SUFFIXES else _from_annotations(path, fs)


def _from_table(path: Path, fs: float | None, decimal: str | None) -> Beats:
    with path.open("rb") as file:
        head = file.read(4096)
    if re.fullmatch(rb"\D*", head) and len(head.strip().splitlines()) <= 1:
        return Beats(
            np.empty(0), labels=np.empty(0, str) if b"label" in head else None
        )  # a detector that found nothing leaves at most the titles
    table = Columns(path, decimal)
    untitled = table.titles == ["column 1"]
    if title := table.titles[0] if untitled else table.find("time", "time s", "seconds", "t"):
        return Beats(table.numbers(title, complete=True), labels=_letters_in(table))
    if title := table.find("sample", "samples"):
        return Beats(table.numbers(title, complete=True) / _rate(path, fs), labels=_letters_in(table))
    raise InputError(f"{path} needs a column 'time', in seconds, or 'sample'; it has {', '.join(table.titles)[:200]}")


def _letters_in(table: Columns) -> NDArray[np.str_] | None:
    """A column `label` may hold anything, so it counts only if it is all our letters or WFDB's symbols."""
    letters = LETTER_OF_SYMBOL | {"P": "P"}
    with suppress(InputError, KeyError):
        if title := table.find("label"):
            return np.array([letters[cell] for cell in table.labels(title)], "U1")
    return None


def _from_annotations(path: Path, fs: float | None) -> Beats:
    marks = read_annotations(path)
    rate = _rate(path, marks.fs or fs)
    times, symbols = marks.samples / rate, marks.symbols
    ends = np.append(times[symbols == "]"], math.inf)
    flutter = [(float(start), float(ends[np.searchsorted(ends, start)])) for start in times[symbols == "["]]
    is_beat = np.isin(symbols, list(LETTER_OF_SYMBOL))
    labels = np.array([LETTER_OF_SYMBOL[symbol] for symbol in symbols[is_beat]], "U1")
    return Beats(times[is_beat], flutter, rate, labels, _irregular(times, marks.notes))


def _irregular(times: Values, notes: NDArray[np.str_]) -> Spans:
    changes = np.char.startswith(notes, "(")
    edges = np.append(times[changes], math.inf)
    return [(edges[i], edges[i + 1]) for i in np.flatnonzero(np.isin(notes[changes], ["(AFIB", "(AFL"]))]


def _rate(path: Path, fs: float | None) -> float:
    if not fs:
        raise InputError(f"{path} counts samples but states no rate; give it with --fs")
    return float(fs)


def files_by_record(pattern: str) -> dict[str, Path]:
    """The files that a pattern with one `*` matches, by what stands in its place."""
    if pattern.count("*") != 1:
        raise InputError(f"{pattern} needs exactly one *, in place of the record's name")
    before, after = str(Path(pattern).expanduser()).split("*")
    names = sorted(glob.glob(f"{glob.escape(before)}*{glob.escape(after)}"))  # noqa: PTH207
    if not names:
        raise InputError(f"no file matches {pattern}")
    return {name[len(before) : len(name) - len(after)]: Path(name) for name in names}
