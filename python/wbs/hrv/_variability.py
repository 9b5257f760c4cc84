"""Heart-rate variability."""

import numpy as np
from numpy.typing import ArrayLike

from wbs._arrays import Table
from wbs._core.generated.hrv import VARIABILITY, VariabilityConfig
from wbs._core.stage import CLOCK_HZ
from wbs.hrv._beat_series import BeatSeries


class VariabilityMeter:
    """The streaming form of `variability`. A window is reported six beats after its end."""

    def __init__(self, *, window: float = 300.0) -> None:
        self._stream = VARIABILITY.open(VariabilityConfig(rate_hz=CLOCK_HZ, window=window))
        self._series = BeatSeries()

    def push(self, beat_times: ArrayLike) -> Table:
        """The windows that these beats complete."""
        return self._stream.take(self._series.read(beat_times))

    def flush(self) -> Table:
        """The last windows. This ends the stream."""
        return self._stream.flush()


def variability(beat_times: ArrayLike, *, window: float = 300.0) -> Table:
    """Variability in consecutive windows of `window` seconds (10 to 86400); the last ends at the last beat.

    `beat_times` is a table from `ecg.classify_beats`, of which only the normal beats count, or one channel's from
    `ecg.detect_beats` or `ppg.detect_pulses`, or plain times in seconds.
    Intervals that touch an ectopic or doubtful beat, or span a gap, are left out, and `intervals` counts the rest.

    `mean_nn`, `sdnn`, `rmssd` and Poincaré's `sd1` and `sd2` are in seconds, and `pnn50` is a fraction. `lf` (0.04 to
    0.15 Hz) and `hf` (to 0.4 Hz) are in s²; they and `lf_hf` need two minutes. `quality` is the share of the window
    that normal intervals cover, or 0 if there are under ten or a tenth of it is atrial fibrillation. Below 0.5, every
    measure is NaN.
    """
    meter = VariabilityMeter(window=window)
    return np.concatenate([meter.push(beat_times), meter.flush()])
