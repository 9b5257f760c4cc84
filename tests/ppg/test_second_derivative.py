import numpy as np
import pytest

from evaluation.accuracy.breathing import shaped_pulses, true_indices
from wbs import ppg


@pytest.mark.parametrize(("fs", "gain", "offset"), [(50, 1, 0), (99.5, -2000, 2**18), (4000, 1e-3, 0)])
def test_indices_hold_at_any_rate_unit_and_polarity(fs, gain, offset):
    table = ppg.second_derivative(gain * shaped_pulses("middling", fs, 30) + offset, fs)
    assert np.all(table["quality"] >= 0.5)
    np.testing.assert_allclose(table[["b_a", "aging_index"]].tolist(), [true_indices("middling")] * 3, atol=0.3)


@pytest.mark.parametrize(("fs", "noise"), [(25, 0.003), (100, 0.08)])
def test_slow_or_noisy_signals_are_not_trusted(fs, noise):
    table = ppg.second_derivative(shaped_pulses("middling", fs, noise=noise), fs)
    assert len(table) == 6
    assert np.all(table["quality"] < 0.5)


def test_a_pulse_without_c_and_d_has_no_aging_index():
    t = np.arange(3000) / 100 % 1
    table = ppg.second_derivative(np.exp(-0.5 * (np.log((t + 1e-9) / 0.25) / 0.4) ** 2), 100)
    assert np.all(table["b_a"] < 0)
    assert np.isnan(table["aging_index"]).all()


def test_a_gap_costs_only_its_window():
    signal = shaped_pulses("stiff", 100)
    signal[2000:3000] = np.nan
    assert np.isnan(ppg.second_derivative(signal, 100)["b_a"]).tolist() == [False, False, True, False, False, False]
