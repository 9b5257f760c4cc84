"""The table of the core's stages, and the simulated and real signals that each is run on."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

import wbs
from evaluation.datasets import Array, folder, load, stack
from evaluation.emulated.runner import Job
from wbs.sim import Change, Scenario, Wearer

_SECONDS = 80
_EVENTS = [
    Change(0, bpm=75),
    Change(20, over=10, spo2=84),
    Change(30, bounce=0.4, motion=0.3),
    Change(42, bounce=0, motion=0, fall=5),
    Change(70, rhythm="ventricular_fibrillation"),
]


@dataclass(frozen=True)
class Stage:
    """One driver of the runner. It is named after the first of its classes."""

    classes: str
    simulated: Callable[[], Job]
    real: Callable[[], Job]
    each: str = "sample"  # what one frame of the input is

    @property
    def driver(self) -> str:
        """The function's name in the runner."""
        return re.sub(r"(?<=.)(?=[A-Z])", "_", self.classes.split()[0].rpartition(":")[2]).lower()


def damaged(job: Job) -> Job:
    """The job with a gap, a flat stretch, denormals, a spike, infinities and NaNs of several signs and payloads."""
    signals = [signal.copy() for signal in job.signals]
    odd = np.array([0xFFC00000, 0x7FC12345, 0x7F800000, 0xFF800000, 0x7F7FFFFF, 0x80000000], "<u4").view("<f4")
    for signal in signals:
        parts = np.array_split(signal, 24)
        parts[3][:], parts[6][:], parts[12][0] = np.nan, parts[6][0], 1e12
        parts[9] *= np.float32(1e-41)
        for part, value in zip(parts[15:], odd, strict=False):
            part[0] = value
    return Job(job.fs, *signals)


@cache
def _worn(fs: float, sensor: str) -> Array:
    return Wearer(Scenario(_SECONDS, _EVENTS), fs, seed=1).step(round(_SECONDS * fs), sensor)[sensor]


def _simulated(fs: int, *sensors: str, start: int = 0, seconds: int = _SECONDS) -> Callable[[], Job]:
    return lambda: Job(fs, *(_worn(fs, sensor)[start * fs : (start + seconds) * fs] for sensor in sensors))


@cache
def _record(name: str) -> tuple[dict[str, Array], float]:
    dataset, record = name.split("/")
    return load(folder(dataset) / record)


def _real(name: str, *channels: str, start: float = 0, seconds: float = _SECONDS) -> Callable[[], Job]:
    def job() -> Job:
        signals, fs = _record(name)
        part = slice(round(start * fs), round((start + seconds) * fs))
        return Job(fs, *((stack(signals, c) if c == "ACC" else signals[c])[part] for c in channels))

    return job


def _simulated_cuff() -> Job:
    signals = wbs.sim.record("cuff", Scenario(70, []), fs=100).signals
    return Job(100, signals[0].values)


def _simulated_intervals() -> Job:
    changes = [Change(320, rhythm="atrial_fibrillation"), Change(440, rhythm="sinus")]
    return Job(1, Wearer(Scenario(640, changes), 50).step(640 * 50, "beats")["beats"]["interval"])


def _real_intervals() -> Job:
    job = _real("mitdb/201", "MLII", seconds=1800)()
    return Job(1, wbs.ecg.detect_beats(job.signals[0], job.fs)["interval"])


def _simulated_saturation() -> Job:
    return Job(1, Wearer("desaturation", 50).truth(np.arange(360))["spo2"])


def _real_saturation() -> Job:
    table = pd.read_csv(folder("wellue_overnight") / "checkme-o2-max-20260309.csv")
    return Job(0.5, pd.to_numeric(table["Oxygen Level"], errors="coerce"))


def _timing(source: Callable[[], Job]) -> Callable[[], Job]:
    def job() -> Job:
        given = source()
        ecg, ppg, scg = given.signals
        found = wbs.bp.transit_times(ecg, ppg, given.fs, scg=scg)
        columns = found["pat"], found["ptt"], found["sa"] / np.nanmedian(found["sa"])
        return Job(0.5, *(np.resize(column, 48) for column in columns))

    return job


def _simulated_readings() -> Job:
    swing = np.sin(np.arange(600)[:, None] / [23, 29, 11]) + np.random.default_rng(1).normal(0, 0.1, (600, 3))
    return Job(1 / 20, *([135, 85, 85] + swing * [70, 30, 50]).T)


def _real_readings() -> Job:
    table = pd.concat(map(pd.read_csv, sorted(folder("abpm_hypnos").glob("7*.csv"))))
    return Job(1 / 60, table["sbp"], table["dbp"], table["hr"])


def _real_alarm() -> Job:
    """A bedside record has neither red light nor motion."""
    job = _real("challenge2015/b455l", "II", "PLETH", start=270, seconds=40)()
    ecg, ppg = job.signals
    return Job(job.fs, ecg, np.full(job.count, np.nan), ppg, np.tile([0, 0, 1], (job.count, 1)))


_ECG = _simulated(500, "ecg"), _real("mitdb/207", "MLII")
_PPG = _simulated(100, "ir"), _real("capnobase/capno_0009", "PPG")
_PPG_IN_MOTION = (
    _simulated(100, "ir", "acc", start=22, seconds=24),
    _real("spc2015/DATA_01_TYPE01", "PPG1", "ACC", start=24, seconds=24),
)
_MOTION = _simulated(50, "trunk_acc"), _real("hapt/u01_e01", "ACC", start=100)
_CHEST = _simulated(250, "ecg", "ir", "scg"), _real("senssmarttech/s01_04", "ECG", "PPG_CAROTID", "SCG")
_BEATS = _simulated_intervals, _real_intervals, "beat"
_READINGS = _simulated_readings, _real_readings, "reading"

STAGES = [
    Stage("ecg::BeatDetector", *_ECG),
    Stage("ecg::AmonDetector", *_ECG),
    Stage("ecg::Delineator ecg::IntervalSummary ecg::BeatDetector", *_ECG),
    Stage("ecg::VfDetector", *_ECG),
    Stage("hrv::FibrillationDetector", *_BEATS),
    Stage("hrv::VariabilityMeter", *_BEATS),
    Stage("ppg::PulseDetector", *_PPG),
    Stage("ppg::Oximeter", _simulated(100, "red", "ir"), _real("emotibit_spo2/airway", "RED", "IR")),
    Stage("ppg::HeartRateTracker", *_PPG_IN_MOTION),
    Stage("ppg::MotionDetector", *_MOTION),
    Stage("ppg::MotionCanceler", *_PPG_IN_MOTION),
    Stage("ppg::BreathingMonitor ppg::PulseDetector", *_PPG),
    Stage("ppg::SecondDerivativeMeter ppg::PulseDetector", *_PPG),
    Stage("ppg::DesaturationDetector", _simulated_saturation, _real_saturation, "reading"),
    Stage("bp::Oscillometer", _simulated_cuff, _real("cuff_abp/deflation1", "CUFF", seconds=90)),
    Stage("bp::TransitMeter", *_CHEST),
    Stage("bp::CufflessEstimator", *map(_timing, _CHEST), "reading"),
    Stage("motion::ActivityMeter", *_MOTION),
    Stage("motion::PostureDetector", *_MOTION),
    Stage("motion::RestDetector", *_MOTION),
    Stage("motion::FallDetector", _simulated(100, "trunk_acc"), _real("sisfall/sa01", "ACC", start=1600)),
    Stage("motion::WearMonitor", *_READINGS),
    Stage("care::AlarmMonitor", _simulated(250, "ecg", "red", "ir", "acc", start=35), _real_alarm),
    Stage("care::Escalation care::Assessor", *_READINGS),
    Stage("care::DutySchedule", *_READINGS),
    Stage("care::CuffSchedule", *_READINGS),
    Stage("dsp::Filter", *_ECG),
    Stage("dsp::Nlms", *_PPG_IN_MOTION),
    Stage("dsp::RealFft", *_PPG),
    Stage("ElementaryFunctions", _simulated(100, "ecg"), _real("mitdb/207", "MLII", seconds=20)),
]
