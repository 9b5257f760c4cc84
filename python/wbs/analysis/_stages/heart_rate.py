"""One heart rate, from whichever of the ECG, the pulses and the PPG tracker serves best."""

import numpy as np

from wbs import ppg
from wbs.analysis import _sensors
from wbs.analysis._job import TRUSTED, Stage, Table
from wbs.analysis._rhythm import Rhythm, is_enough
from wbs.analysis._stages.beats import Beats
from wbs.analysis._stages.motion import Motion
from wbs.analysis._stages.pulses import Pulses
from wbs.analysis._views import Moment

_WINDOW = 10.0  # s
_COLUMNS = np.dtype([(name, np.float64) for name in ("start", "end", "bpm", "quality")])
_ECG_PREFERENCE = 0.8  # an ECG wins unless it covers less than this share of what the PPG does
# Motion hides pulses when the rate is highest, so from this share on their mean would be too low.
_IN_MOTION = 0.1
_BRIDGED_WINDOWS = 30  # a minute


class HeartRate(Stage):
    """`rhythm` is the beats or pulses that the rate rests on; None if it rests on neither."""

    rhythm: Rhythm | None = None

    def start(self) -> None:
        job = self.job
        self._tracked = None
        channels, sensor = _sensors.optical(job)[:3], _sensors.motion_sensor(job)
        if not channels or not sensor:
            return
        if tracker := job.build(ppg.HeartRateTracker, channels[0], "heart rate in motion"):
            self._tracked = job.feed(
                tracker,
                lambda block: tracker.push(
                    _sensors.light(job, block, channels, channels[0]),
                    motion=_sensors.motion(job, block, sensor, channels[0]),
                ),
            )

    def finish(self) -> None:
        job = self.job
        beats, pulses = job.result(Beats).best, job.result(Pulses).best
        job.summary |= dict.fromkeys(("heart_rate", "heart_rate_min", "heart_rate_max", "heart_rate_source"))
        tracked, optical_seconds = None, pulses.seconds if pulses else 0.0
        if self._tracked and job.result(Motion).share >= _IN_MOTION:
            table = self._tracked()
            seconds = _trusted(table).size / max(table.size, 1) * job.source.duration
            if is_enough(seconds, job.source.duration):
                tracked, optical_seconds = table, seconds
        if beats and beats.seconds >= _ECG_PREFERENCE * optical_seconds:
            self._from_intervals(beats, "beats")
        elif tracked is not None:
            self._publish(tracked, _tracked_mean(tracked), "tracker")
        elif pulses:
            self._from_intervals(pulses, "pulses")

    def _from_intervals(self, rhythm: Rhythm, source: str) -> None:
        self.job.tables["heart_rate"] = table = _windows(rhythm, self.job.source.duration)
        if rhythm.seconds:
            self.rhythm = rhythm
            self._publish(table, 60 * np.count_nonzero(rhythm.intervals) / rhythm.seconds, source)

    def _publish(self, table: Table, mean: float, source: str) -> None:
        job = self.job
        job.tables["heart_rate"] = table
        job.summary |= {"heart_rate": mean, "heart_rate_source": source}
        if not len(trusted := _trusted(table)):
            return
        for key, label, pick in (("min", "Lowest", np.argmin), ("max", "Highest", np.argmax)):
            window = trusted[pick(trusted["bpm"])]
            job.summary[f"heart_rate_{key}"] = window["bpm"]
            job.moments.append(Moment((window["start"] + window["end"]) / 2, f"{label} heart rate"))


def _trusted(table: Table) -> Table:
    return np.compress((table["quality"] >= TRUSTED) & np.isfinite(table["bpm"]), table)


def _tracked_mean(table: Table) -> float:
    """The tracker follows the rate through brief doubt, and leaving those windows out would bias the mean."""
    trusted = table["quality"] >= TRUSTED
    run = np.cumsum(trusted)  # the same throughout a stretch of doubt
    brief = np.bincount(run, ~trusted)[run] <= _BRIDGED_WINDOWS
    return float(np.nanmean(table["bpm"][trusted | brief]))


def _windows(rhythm: Rhythm, duration: float) -> Table:
    """The mean rate in each window. The last one takes in a remainder of under half a window."""
    table = np.zeros(max(round(duration / _WINDOW), 1), _COLUMNS)
    table["start"] = _WINDOW * np.arange(len(table))
    table["end"] = np.append(table["start"][1:], duration)
    window = np.searchsorted(table["start"][1:], rhythm.table["time"], side="right")
    seconds = np.bincount(window, rhythm.intervals, len(table))
    count = np.bincount(window, rhythm.intervals > 0, len(table))
    with np.errstate(invalid="ignore"):
        table["quality"] = np.nan_to_num(np.minimum(seconds / (table["end"] - table["start"]), 1))
        table["bpm"] = np.where(table["quality"] >= TRUSTED, 60 * count / seconds, np.nan)
    return table
