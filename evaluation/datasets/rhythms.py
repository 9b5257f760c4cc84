"""Beat times with their rhythm labels."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import wfdb
from numpy.typing import NDArray

from evaluation.datasets import Array
from wbs._arrays import Table
from wbs.analysis._spans import overlap


@dataclass(frozen=True)
class Rhythms:
    """A record's labels, as in "(AFIB", and the seconds from which each holds."""

    names: NDArray[np.str_]
    starts: Array

    @classmethod
    def of(cls, record: Path, fs: float) -> "Rhythms":
        """From the record's annotations."""
        marks = wfdb.rdann(str(record), "atr")
        notes = np.array([note.strip("\0") for note in marks.aux_note])
        changes = np.char.startswith(notes, "(")
        return cls(notes[changes], marks.sample[changes] / fs)

    def counts(self, times: Array, episodes: Table) -> NDArray[np.int64]:
        """Beats by label (rows) and by call (columns), fibrillation second. Flutter is left out."""
        labels = self.names[np.maximum(np.searchsorted(self.starts, times, "right") - 1, 0)]
        cells = 2 * (labels == "(AFIB") + overlap(episodes, times - 1e-3, times + 1e-3)
        return np.bincount(cells[labels != "(AFL"], minlength=4).reshape(2, 2)


def afdb(record: Path) -> tuple[Array, Rhythms]:
    return wfdb.rdann(str(record), "qrs").sample / 250, Rhythms.of(record, 250)


def rates(counts: NDArray[np.int64]) -> tuple[float, float]:
    """Sensitivity and specificity in percent."""
    specificity, sensitivity = 100 * np.diag(counts) / counts.sum(axis=1)
    return float(sensitivity), float(specificity)
