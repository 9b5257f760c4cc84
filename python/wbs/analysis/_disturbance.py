"""What a PPG itself tells of motion, for the time that no motion sensor covers.

Motion makes pulses unalike and uneven, and so does fibrillation. But under motion the spectrum keeps a steady line,
the heart's or the stride's, and a pulse's rise time wavers along with its interval. Fibrillation does neither.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wbs._arrays import Table
from wbs._core.generated.common import TRUSTED
from wbs._signals.source import Floats
from wbs.analysis._rhythm import Rhythm

Flags = NDArray[np.bool_]

_NEAR, _WIDE = 6.0, 60.0  # s on either side
_ALIKE, _FLAWLESS = 0.85, 0.95  # mean quality
_MOST_WAVER = 0.35  # change of rise time, as a share of the change of interval
_LONGEST_RISE = 0.36  # of the interval; a sine's is 0.41
_LEARNED = 3  # pulses, before which the quality is low by design
_MOST_GROWTH = 1.75  # of the amplitude, from where the pulses were flawless
_SAME_RATE = 0.05
_MOST = 0.7  # of the pulses in the wide surroundings


@dataclass(frozen=True, eq=False)
class Signs:
    """For each pulse, what its surroundings show."""

    calm: Flags  # the form and the timing are the heart's
    agreed: Flags  # the tracker finds the same rate
    rate_valid: Flags  # the rate is the heart's, with no motion sensor to say so


def read_signs(pulses: Rhythm, tracked: Table) -> Signs:
    """`tracked` is the heart-rate tracker's table, which must not be empty."""
    table = pulses.table
    times, rises, intervals = table["time"], table["time"] - table["foot"], table["interval"]
    near, wide = _Around(times, _NEAR), _Around(times, _WIDE)
    window = tracked[np.searchsorted(tracked["start"][1:] + tracked["end"][1:], 2 * times)]
    line = window["quality"] >= TRUSTED
    counted = pulses.intervals > 0
    follows = np.isfinite(intervals) & (np.arange(len(times)) >= _LEARNED)  # a first pulse has none to be like

    quality = near.sum(table["quality"] * follows) / np.maximum(near.sum(follows), 1)
    # Capped, so that one lost pulse or one odd peak decides nothing.
    waver = wide.sum(np.minimum(_changes(rises), 0.1)) < _MOST_WAVER * wide.sum(np.minimum(_changes(intervals), 0.3))
    erratic = waver & (near.mean(line) < 0.5)
    seconds = near.sum(pulses.intervals)
    expected = window["bpm"] / 60 * seconds
    agreed = line & (np.abs(near.sum(counted) - expected) < _SAME_RATE * expected)
    pulse_like = near.sum(rises * counted) < _LONGEST_RISE * seconds
    flawless = quality >= _FLAWLESS
    # A wave that has grown, and lost its likeness too, is the pulse and something more.
    heights = near.mean(table["amplitude"])
    if flawless.any():
        pulse_like &= heights < _MOST_GROWTH * np.interp(times, times[flawless], heights[flawless])

    clean = flawless | erratic | (pulse_like & (quality >= _ALIKE))
    plausible = clean | (pulse_like & agreed)
    # Amid motion, a stride too passes now and then.
    rate_valid = flawless | (plausible & (wide.mean(plausible) >= _MOST))
    return Signs(clean & rate_valid, agreed, rate_valid)


def _changes(values: Floats) -> Floats:
    return np.nan_to_num(np.abs(np.diff(values, prepend=np.nan)))


class _Around:
    """Sums over the events within `seconds` of each event."""

    def __init__(self, times: Floats, seconds: float) -> None:
        self._first, self._end = np.searchsorted(times, [times - seconds, times + seconds])

    def sum(self, values: Floats | Flags) -> Floats:
        before = np.concatenate([[0.0], np.cumsum(values)])
        return np.asarray(before[self._end] - before[self._first])

    def mean(self, values: Floats | Flags) -> Floats:
        return np.asarray(self.sum(values) / (self._end - self._first))
