import numpy as np
import pytest
from scipy import signal

from evaluation.datasets import load, records
from tests.reference import vf as twin
from tests.reference.compare import as_float32, assert_same
from tests.support.emergencies import FS, TIME, fibrillation, noise, spliced, wearer
from wbs._core.generated.ecg import VF, BeatConfig


def vf_windows(ecg, fs):
    return VF.open(BeatConfig(rate_hz=fs)).push(ecg)


def assert_like_twin(ecg, fs):
    ecg = as_float32(ecg)
    found, shares = vf_windows(ecg, fs), dict.fromkeys(("height", "hz", "fill", "roughness"), 1e-3)
    assert_same(found, twin.windows(ecg, fs), end=1e-6, **shares, relative=shares)
    assert 0 < found["fibrillating"].mean() < 1


def test_twin_on_a_simulated_onset():
    assert_like_twin(spliced(wearer().ecg, fibrillation()), FS)


def test_twin_on_real_flutter():
    signals, fs = load(records("mitdb", "207")[0])
    assert_like_twin(signals["MLII"][: round(300 * fs)], fs)


@pytest.mark.parametrize(("fs", "gain", "offset"), [(50, 1, 0), (219, -1e-3, 0), (360, 1e4, 8e6), (4000, 1, 0)])
def test_any_rate_unit_and_polarity(fs, gain, offset):
    assert vf_windows(offset + gain * fibrillation(fs=fs), fs)["fibrillating"][11:].all()


@pytest.mark.parametrize(
    "ecg",
    [wearer().ecg, wearer(180).ecg, noise(1), np.sin(2 * np.pi * 50 * TIME), np.sin(2 * np.pi * TIME), 0 * TIME],
    ids=["sinus", "fast", "noise", "mains", "wander", "flat"],
)
def test_other_signals_do_not_fibrillate(ecg):
    assert not vf_windows(ecg, FS)["fibrillating"].any()


def test_a_dropout_is_bridged_and_a_gap_is_lost():
    ecg = fibrillation()
    ecg[1000:1003] = ecg[5000:5100] = np.nan
    found = vf_windows(ecg, FS)[11:]
    assert found["end"][found["lost"]][[0, -1]] == pytest.approx([40.1, 40.9], abs=0.25)
    assert found["end"][~found["fibrillating"]][[0, -1]] == pytest.approx([40.1, 43.7], abs=0.25)


def test_twin_on_noise_of_any_band():
    """Its fill is that of fibrillation, so the leakage decides."""
    hiss = np.random.default_rng(0).standard_normal(30 * FS)
    bands = [signal.butter(3, [5 / width, 5 * width], "band", fs=FS, output="sos") for width in (1.2, 1.5, 2, 3)]
    assert_like_twin(np.concatenate([signal.sosfilt(band, hiss) for band in bands]), FS)


def test_twin_on_a_sweep_and_a_flat_line():
    """The tone passes both limits of frequency, and the line is flat for longer than counts as lost."""
    time = np.arange(60 * FS) / FS
    sweep = np.sin(2 * np.pi * (1.5 * time + time**2 / 12)) + 0.02 * np.random.default_rng(0).standard_normal(len(time))
    sweep[20 * FS : 23 * FS] = 0
    assert_like_twin(sweep, FS)
