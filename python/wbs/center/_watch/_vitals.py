"""What a week of one patient's readings shows: the vitals most often out of range, and those that drift."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wbs._arrays import Floats
from wbs.care import Limits
from wbs.center._store._readings import DAY, Readings

FEWEST_VALUES = 12  # to judge a share by
_DAYS = 7
_FEWEST_DAYS = 4
_FEWEST_A_DAY = 3  # the wrist unit's cuff and ECG
_STEADY = 0.7  # Kendall's tau of the daily medians


class _Vital(NamedTuple):
    column: str
    parameter: str  # of the limits
    label: str
    unit: str
    decimals: int
    least_drift: float  # a smaller change in a week is taken for ordinary variation


_VITALS = (
    _Vital("heart_rate", "pulse", "Heart rate", "bpm", 0, 8),
    _Vital("spo2", "spo2", "SpO2", "%", 1, 1.5),
    _Vital("systolic", "systolic", "Systolic pressure", "mmHg", 0, 12),
    _Vital("diastolic", "diastolic", "Diastolic pressure", "mmHg", 0, 8),
    _Vital("qrs", "qrs", "QRS width", "s", 3, 0.015),
)


@dataclass(frozen=True)
class Review:
    """One vital. `outside` of its `count` recent values were not normal. `drift` is a sentence, or empty."""

    column: str
    label: str
    count: int
    outside: int
    drift: str

    @property
    def share(self) -> float:
        """Out of range, from 0 to 1."""
        return self.outside / self.count

    @property
    def out_of_range(self) -> str:
        """The share as a sentence."""
        return f"{self.label} out of range in {self.outside} of the last {self.count} readings"


def review_vitals(week: Readings, limits: Limits, now: int) -> list[Review]:
    """For the patient page and the watch: each vital measured in the week to `now`, most often out of range first.

    Show `out_of_range` where `outside` is not 0, and `drift` where it is not empty.
    Recent values are those of the last day, or the week's last twelve if that is more.
    """
    rows = week[(week["time"] > now - _DAYS * DAY) & (week["time"] <= now)]
    reviews = []
    for vital in _VITALS:
        values = rows[vital.column]
        measured = np.isfinite(values)
        if not measured.any():
            continue
        times, aerobic, moving = (rows[name][measured] for name in ("time", "aerobic", "moving"))
        values, days_ago = values[measured], (now - times) // DAY
        normal = np.array([limits.ranges(vital.parameter, aerobic=active)["normal"] for active in (False, True)])
        # In the device's precision, so that a value on an edge is normal here too.
        low, high = normal.astype(np.float32)[aerobic.astype(int)].T
        outside = (values.astype(np.float32) < low) | (values.astype(np.float32) > high)
        recent = outside[-max(FEWEST_VALUES, int((days_ago == 0).sum())) :]
        resting = (aerobic == 0) & (moving == 0)
        drift = _drift(vital, days_ago[resting], values[resting], limits.ranges(vital.parameter))
        reviews.append(Review(vital.column, vital.label, len(recent), int(recent.sum()), drift))
    return sorted(reviews, key=lambda review: -review.share)


def _drift(vital: _Vital, days_ago: Floats, values: Floats, zones: dict[str, tuple[float, float]]) -> str:
    """Medians of whole days leave out the daily rhythm, and their median slope (Theil-Sen) leaves out an odd day."""
    days, counts = np.unique(days_ago, return_counts=True)
    days = days[counts >= _FEWEST_A_DAY]
    if len(days) < _FEWEST_DAYS or days[0] > 1:
        return ""
    medians = np.array([np.median(values[days_ago == day]) for day in days])
    later, earlier = np.triu_indices(len(days), 1)
    slopes = (medians[later] - medians[earlier]) / (days[earlier] - days[later])
    slope = float(np.median(slopes))
    steady = np.sign(slopes).mean() * np.sign(slope) >= _STEADY
    if not steady or abs(slope) * (days[-1] - days[0]) < vital.least_drift:
        return ""
    rising = slope > 0
    low, high = zones["normal"]
    limit = high if rising else low
    has_limit = any(name.startswith("h" if rising else "l") for name in zones)
    recovering = medians[-1] < low if rising else medians[-1] > high
    if not has_limit or recovering or not 0 <= (limit - medians[0]) / slope <= _DAYS:
        return ""
    first, last = (f"{median:.{vital.decimals}f}" for median in medians[[-1, 0]])
    return (
        f"{vital.label} at rest {'rose' if rising else 'fell'} from {first} to {last} {vital.unit} "
        f"in {days[-1] - days[0]:.0f} days, toward its limit of {limit:g}"
    )
