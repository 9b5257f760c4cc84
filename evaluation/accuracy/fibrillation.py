"""Atrial fibrillation against rhythm labels. The shipped weights were fitted to all these records."""

from collections.abc import Iterator

import wbs
from evaluation.accuracy import Figure
from evaluation.datasets.rhythms import FIBRILLATION, rhythms, shares_called

# The least percentage of fibrillation that is found, and the most of any other rhythm that is called so.
_BOUNDS = {
    "afdb": (97, 3.2),
    "vitaldb_arrhythmia": (96.5, 1.6),
    "mitdb": (98.5, 0.5),
    "svdb": (0, 3.5),
    "challenge2017": (83, 4.5),
}


def figures() -> Iterator[Figure]:
    for dataset, (least, most) in _BOUNDS.items():
        called = [(each, each.are_within(wbs.hrv.detect_fibrillation(each.beats))) for each in rhythms(dataset)]
        for rhythm, share in shares_called(called).items():
            bounds = {"at_least": least} if rhythm == FIBRILLATION else {"at_most": most}
            yield Figure(f"{dataset}: {rhythm} called fibrillation, %", share, **bounds)
