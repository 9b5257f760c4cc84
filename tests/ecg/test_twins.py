"""Every column of the ECG stages against tests/reference. Tolerances cover float32 rounding alone."""

import numpy as np
import pytest

from evaluation.synthetic.wearer import simulate
from tests.reference import amon, beats, waves
from tests.reference.compare import as_float32, assert_same
from tests.support.excerpts import excerpt
from wbs import ecg


def simulated(fs, seconds=30, **options):
    return as_float32(simulate(seconds, fs, **{"motion": 1, "noise": 0.02} | options).ecg), fs


def with_gains(*steps):
    """From each of these seconds on, the lead has that gain."""
    lead, fs = simulated(250, 70, motion=0)
    starts, gains = np.transpose(steps)
    return as_float32(lead * gains[np.searchsorted(starts, np.arange(len(lead)) / fs, "right") - 1]), fs


def standstill(beats):
    """After so many beats only P waves go on, until the detector gives up what it had learned."""
    lead, fs = simulated(250, 40, motion=0, bpm=60, noise=0)
    time = np.arange(len(lead)) / fs
    p_waves = 0.1 * np.exp(-0.5 * ((time % 0.8 - 0.4) / 0.025) ** 2)
    return as_float32(np.where(time < beats, lead, p_waves) + np.random.default_rng(0).normal(0, 0.004, len(time))), fs


LEADS = {
    "noise stress": lambda: excerpt("nstdb", "118e00r", 0, 120, start=280),
    "multiform": lambda: excerpt("mitdb", "203", 0, 120),
    "bigeminy": lambda: excerpt("mitdb", "119", 0, 60),
    "paced": lambda: excerpt("mitdb", "107", 0, 40),
    "flutter": lambda: excerpt("mitdb", "207", 0, 90),
    "tall P": lambda: excerpt("mitdb", "108", 0, 90),
    "fading": lambda: with_gains((0, 1), (12, 0.05), (45, 1)),
    "false start": lambda: with_gains((0, 1), (2.5, 0.02), (20, 1)),
    **{f"standstill {n}": lambda n=n: standstill(n) for n in (2, 4, 5, 6, 12)},
    "slow": lambda: simulated(200, 40, bpm=28),
    "fast": lambda: simulated(500, 15, bpm=210),
    **{f"{fs} Hz": lambda fs=fs: simulated(fs, 15) for fs in (50, 124, 128, 219.9, 288, 360, 4000)},
}


@pytest.mark.parametrize("source", LEADS)
def test_beats(source):
    lead, fs = LEADS[source]()
    table, twin = ecg.detect_beats(lead, fs), beats.detect_beats(lead, fs)
    assert_same(table, twin, sample=0.501, time=1e-5, interval=1e-5, quality=1e-3)


@pytest.mark.parametrize("source", LEADS)
def test_amon(source):
    lead, fs = LEADS[source]()
    table, twin = ecg.detect_beats(lead, fs, method="amon"), amon.detect_beats(lead, fs)
    assert_same(table, twin, sample=0.501, time=1e-5, interval=1e-5, quality=1e-4)


@pytest.mark.parametrize("method", ["default", "amon"])
@pytest.mark.parametrize(
    "source", ["multiform", "bigeminy", "paced", "tall P", "fading", "slow", "fast", "128 Hz", "4000 Hz"]
)
def test_waves(source, method):
    lead, fs = LEADS[source]()
    twin = waves.delineate(lead, fs, ecg.detect_beats(lead, fs), method)
    seconds = dict.fromkeys(("qrs_onset", "qrs_offset", "t_end", "qrs", "qt", "qtc", "p_onset", "pr"), 1e-5)
    assert_same(ecg.delineate(lead, fs, method=method), twin, **seconds, rr=1e-6, quality=1e-4)
