import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from evaluation.synthetic.wearer import simulate
from wbs import bp

FS, PEP, PTT = 250, 0.085, 0.07
REST = simulate(60, FS, pep=PEP, ptt=PTT)
CLEAN = {"ecg": REST.ecg, "ppg": REST.ir, "scg": REST.scg}
TIME = np.arange(len(REST.ecg)) / FS
COLUMN = {"ecg": "pat", "ppg": "pat", "scg": "pep"}


def measure(**changed):
    return bp.transit_times(fs=FS, **{**CLEAN, **changed})


def errors_ms(table):
    return 1000 * abs(table["ptt"] - PTT)


@pytest.mark.parametrize(("samples", "windows"), [(0, 0), (1, 0), (10 * FS - 1, 0), (10 * FS, 1)])
def test_short_input_gives_the_windows_that_it_covers(samples, windows):
    table = measure(**{name: values[:samples] for name, values in CLEAN.items()})
    assert len(table) == windows
    assert (errors_ms(table) < 2).all()
    assert bp.TransitMeter(FS).flush().dtype == table.dtype


@pytest.mark.parametrize("signal", CLEAN)
@pytest.mark.parametrize("fill", [np.nan, np.inf, 0.0, 2.0**24])
def test_a_gap_gives_no_reading_and_spoils_only_its_neighborhood(signal, fill):
    table = measure(**{signal: np.where((TIME > 20) & (TIME < 36), fill, CLEAN[signal])})
    assert len(table) == 26
    assert np.isnan(table[COLUMN[signal]][(table["start"] >= 20) & (table["end"] <= 36)]).all()
    assert (errors_ms(table)[(table["end"] <= 20) | (table["start"] >= 38)] < 2).all()
    assert np.nanmax(errors_ms(table)) < 4


@pytest.mark.parametrize("signal", CLEAN)
@pytest.mark.parametrize("delay", [0.05, 0.12, 0.2, 0.5])
def test_a_huge_spike_or_a_gain_change_moves_no_window(signal, delay):
    at, values = round((REST.beat_times[30] + delay) * FS), CLEAN[signal]
    spiked = values.copy()
    spiked[at] += 1e4 * np.ptp(values)
    for damaged in (spiked, values * np.where(at / FS < TIME, 8, 1)):
        assert (errors_ms(measure(**{signal: damaged})) < 3).all()


@pytest.mark.parametrize("signal", CLEAN)
@pytest.mark.parametrize("band", [(0.1, 100), (0.5, 4), (4, 12)])
def test_noise_gives_no_number(signal, band):
    wearer = simulate(600, FS)
    noise = sosfilt(butter(2, band, "band", fs=FS, output="sos"), np.random.default_rng(2).normal(size=600 * FS))
    table = measure(**{"ecg": wearer.ecg, "ppg": wearer.ir, "scg": wearer.scg, signal: noise})
    assert np.isfinite(table[COLUMN[signal]]).mean() <= 0.01
    assert (np.isfinite(table["pat"]) == (table["quality"] >= 0.5)).all()
    assert np.isfinite(table["pat"]).all() == (signal == "scg")


@pytest.mark.parametrize(
    "changed",
    [
        {"ecg": -REST.ecg},
        {"ecg": REST.ecg * 1e-3, "ppg": REST.ir * 1e-9, "scg": REST.scg * 1e-6},
        {"ppg": -REST.ir},
        {"ppg": REST.ir.mean() - REST.ir},
        {"ppg": (REST.ir + 16e6).astype(np.int32), "scg": (16384 * (1 + REST.scg)).astype(np.int16)},
    ],
)
def test_polarity_unit_and_offset_do_not_matter(changed):
    np.testing.assert_allclose(measure(**changed)["ptt"], measure()["ptt"], atol=2e-4, equal_nan=False)


def test_an_opening_after_the_foot_is_no_transit_time():
    wearer = simulate(30, FS, pep=0.1, ptt=lambda t: 0.02 if t < 10 else -0.008)
    table = measure(ecg=wearer.ecg, ppg=wearer.ir, scg=wearer.scg)
    np.testing.assert_allclose(table["pep"], 0.1, atol=0.002)
    assert np.isfinite(table["ptt"][0])
    assert np.isnan(table["ptt"][-1])
