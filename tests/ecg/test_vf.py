import numpy as np
import pytest

from evaluation.datasets import load, records
from tests.reference import vf as twin
from tests.support.emergencies import FS, TIME, fibrillation, noise, spliced, wearer
from wbs._core.alarms import vf_windows


def assert_like_twin(ecg, fs):
    found, expected = vf_windows(ecg, fs)[11:], twin.windows(ecg, fs)
    for column, name in enumerate(("end", "height", "hz", "fill")):
        np.testing.assert_allclose(found[name], expected[:, column], rtol=1e-3, err_msg=name)
    assert np.mean(found["fibrillating"] == expected[:, 4]) >= 0.998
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
