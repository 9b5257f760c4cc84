"""Scoring of detected event times against labelled ones."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from benchmarks.datasets import Array


@dataclass(frozen=True)
class Score:
    """Counts that add up over records: `sum(scores, Score())`."""

    matched: int = 0
    labelled: int = 0
    detected: int = 0

    def __add__(self, other: "Score") -> "Score":
        return Score(self.matched + other.matched, self.labelled + other.labelled, self.detected + other.detected)

    @property
    def sensitivity(self) -> float:
        """In percent, like the others."""
        return 100 * self.matched / max(self.labelled, 1)

    @property
    def predictivity(self) -> float:
        """The share of detections that are true."""
        return 100 * self.matched / max(self.detected, 1)

    @property
    def f1(self) -> float:
        """The harmonic mean of the two."""
        return 200 * self.matched / max(self.labelled + self.detected, 1)


def score(labelled: Array, detected: Array, window: float = 0.15, ignore: Iterable[tuple[float, float]] = ()) -> Score:
    """Match sorted times one to one within `window` seconds, leaving out those in the spans to `ignore`."""
    for start, end in ignore:
        labelled, detected = (times[(times < start) | (times > end)] for times in (labelled, detected))
    matched = unused = 0
    for time, earliest in zip(labelled, np.searchsorted(detected, labelled - window), strict=True):
        unused = max(unused, int(earliest))
        if unused < len(detected) and detected[unused] <= time + window:
            matched, unused = matched + 1, unused + 1
    return Score(matched, len(labelled), len(detected))
