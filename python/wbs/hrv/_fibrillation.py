"""Atrial fibrillation."""

import numpy as np
from numpy.typing import ArrayLike

from wbs._arrays import Table
from wbs._core.generated.hrv import FIBRILLATION, FibrillationConfig
from wbs._core.stage import CLOCK_HZ
from wbs.hrv._beat_series import BeatSeries


class FibrillationDetector:
    """The streaming form of `detect_fibrillation`."""

    def __init__(self) -> None:
        self._stream = FIBRILLATION.open(FibrillationConfig(rate_hz=CLOCK_HZ))
        self._series = BeatSeries()

    @property
    def active(self) -> bool:
        """Whether an episode is going on. It follows a change after 14 beats at the earliest."""
        return bool(FIBRILLATION.answer_of(self._stream))

    def push(self, beat_times: ArrayLike) -> Table:
        """The episodes that these beats show to be over."""
        return self._stream.take(self._series.read(beat_times))

    def flush(self) -> Table:
        """The episode still going on, if any. This ends the stream."""
        return self._stream.flush()


def detect_fibrillation(beat_times: ArrayLike) -> Table:
    """Episodes in which the intervals follow no pattern: `start` and `end`, the times of their first and last beat.

    `beat_times` is in seconds, or a table from `ecg.classify_beats`, or one channel's from `ecg.detect_beats` or
    `ppg.detect_pulses`. Classified beats serve best, since their P waves count and ventricular beats are left out.
    An episode may be as short as 8 beats, while a clinical one lasts 30 s. Flutter with a steady block is not found.
    """
    detector = FibrillationDetector()
    return np.concatenate([detector.push(beat_times), detector.flush()])
