"""Calibrating a running patch with the cuff readings that are entered."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future

import numpy as np

from wbs import bp
from wbs._apps.live._monitor import Monitor
from wbs._arrays import Table
from wbs._base.errors import InputError
from wbs.bp._internal import ENTERED_WINDOW
from wbs.link import Answer, SetSettings
from wbs.link._internal import Command, check

_TRANSIT_WINDOW_S = 10
_MOST_PAIRS = 100
_TIMINGS = ("pat", "ptt", "sa")


class Calibration:
    """Uses the published slopes, and all of this recording's readings for the offsets."""

    def __init__(self, monitor: Monitor, submit: Callable[[Command], Future[Answer]]) -> None:
        self._monitor, self._submit = monitor, submit
        self._pairs: deque[Table] = deque(maxlen=_MOST_PAIRS)

    def add(self, systolic: float, diastolic: float) -> tuple[bool, str]:
        """Whether the device is now calibrated with this reading, and a sentence for the user."""
        now, rows = self._monitor.recent(ENTERED_WINDOW)
        middle = now - ENTERED_WINDOW / 2
        pair = bp.pair_readings(_transit(rows), middle, systolic, diastolic, window=ENTERED_WINDOW, hourly=False)
        if not (len(pair) and pair["ptt"][0] > 0 and pair["sa"][0] > 0):
            return (
                False,
                "The device is not calibrated with it: that takes a patch, and 30 s of PTT in the last minute.",
            )
        self._pairs.append(pair)
        try:
            command = SetSettings(cuffless=bp.calibrate(np.concatenate(self._pairs)))
            check(self._submit(command).result(), command)
        except (InputError, OSError) as error:
            return False, f"The device did not confirm a calibration: {error}."
        count = len(self._pairs)
        return True, f"The patch is calibrated with {'it' if count == 1 else f'these {count} readings'}."


def _transit(rows: Table) -> Table:
    table = np.ones(len(rows), [(name, "f8") for name in ("start", "end", "quality", *_TIMINGS)])
    table["start"], table["end"] = rows["time"] - _TRANSIT_WINDOW_S, rows["time"]
    for name in _TIMINGS:
        table[name] = rows[name]  # NaN unless trusted
    return table
