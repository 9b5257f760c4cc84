import numpy as np
import pytest

from evaluation.synthetic.wearer import simulate
from wbs import bp

FS, PEP, PTT = 250, 0.085, 0.07
REST = simulate(60, FS, pep=PEP, ptt=PTT)
NOISE = np.random.default_rng(1).standard_normal(len(REST.ecg))
TIME = np.arange(len(REST.ecg)) / FS


def measure(wearer):
    return bp.transit_times(wearer.ecg, wearer.ir, wearer.fs, scg=wearer.scg)


def assert_within(values, truth, ms=2):
    assert len(values)
    np.testing.assert_allclose(values, truth, rtol=0, atol=ms / 1000)


@pytest.mark.parametrize("fs", [100, 128, 199.5, 319, 500, 4000])
@pytest.mark.parametrize(("bpm", "pep", "ptt"), [(50, 0.113, 0.061), (75, 0.09, 0.41), (150, 0.052, 0.033)])
def test_known_timing_is_found_within_2_ms(fs, bpm, pep, ptt):
    table = measure(simulate(20, fs, bpm=bpm, pep=pep, ptt=ptt))
    assert table["end"].tolist() == [10, 12, 14, 16, 18, 20]
    assert (table["end"] - table["start"] == 10).all()
    assert (table["quality"] >= 0.5).all()
    assert_within(table["pep"], pep)
    assert_within(table["ptt"], ptt)
    assert_within(table["pat"], pep + ptt)


@pytest.mark.parametrize("fs", [50, 99])
def test_without_scg_there_is_only_pat(fs):
    wearer = simulate(20, fs, pep=PEP, ptt=0.2)
    table = bp.transit_times(wearer.ecg, wearer.ppg, fs)
    assert_within(table["pat"], PEP + 0.2, ms=3)
    assert np.isnan(table[["pep", "ptt", "sa"]].tolist()).all()


def test_changes_are_followed():
    wearer = simulate(80, FS, pep=lambda t: 0.11 - t / 2000, ptt=lambda t: 0.05 + t / 2000)
    table = measure(wearer)
    middle = (table["start"] + table["end"]) / 2
    assert_within(table["pep"], 0.11 - middle / 2000)
    assert_within(table["ptt"], 0.05 + middle / 2000)


def test_an_irregular_rhythm_keeps_its_timing():
    rng = np.random.default_rng(0)
    table = measure(simulate(40, FS, bpm=lambda _: rng.uniform(60, 130), pep=PEP, ptt=PTT))
    assert_within(table["ptt"], PTT, ms=3)


def test_sa_is_the_rise_to_the_opening_in_the_scgs_unit():
    wearer = simulate(40, FS, scg_height=lambda t: 0.02 if t < 20 else 0.05, noise=0.002)
    rise = np.ptp(simulate(1, 4000, noise=0).scg[2120:2321])
    np.testing.assert_allclose(measure(wearer)["sa"][[0, -1]], [rise, 2.5 * rise], rtol=0.06)


def bumps(delay):
    return np.exp(-0.5 * ((TIME[:, None] - REST.beat_times - delay) / 0.008) ** 2).sum(axis=1)


def test_a_foot_too_doubtful_to_report_still_rules_out_a_later_peak():
    wearer = simulate(60, FS, pep=0.06, ptt=0.04)
    ppg = wearer.ppg + 0.28 * np.ptp(wearer.ppg) * NOISE
    table = bp.transit_times(wearer.ecg, ppg, FS, scg=bumps(0.06) + 3 * bumps(0.16))
    assert np.isnan(table["pat"]).all()
    assert_within(table["pep"], 0.06)


def test_the_opening_does_not_jump_to_a_rival_of_similar_height():
    scg = bumps(0.06) + (1 - 0.5 * np.cos(2 * np.pi * TIME / 40)) * bumps(0.11)
    assert_within(bp.transit_times(REST.ecg, REST.ir, FS, scg=scg)["pep"], 0.06)
    late = slice(15 * FS, 25 * FS)
    assert_within(bp.transit_times(REST.ecg[late], REST.ir[late], FS, scg=scg[late])["pep"], 0.11)


def test_a_lasting_change_of_peak_is_taken_after_windows_without_a_reading():
    pep = measure(simulate(60, FS, pep=lambda t: 0.06 if t < 30 else 0.11, ptt=0.2))["pep"]
    assert_within(pep[[0, -1]], [0.06, 0.11])
    assert np.isnan(pep).sum() == 2
    assert np.nanmax(abs(np.diff(pep))) < 0.005


def test_the_channel_shaped_like_a_pulse_is_chosen_over_noise_and_a_steady_ripple():
    phase = np.interp(TIME, REST.beat_times, np.arange(len(REST.beat_times)))
    channels = np.column_stack([np.sin(4 * np.pi * phase), NOISE, REST.ir, np.zeros_like(NOISE)])
    table = bp.transit_times(REST.ecg, channels, FS)
    assert (table["channel"] == 2).all()
    assert_within(table["pat"], PEP + PTT)


def test_the_channel_changes_only_when_it_fails():
    failing = np.where((TIME > 20) & (TIME < 35), np.nan, REST.ppg)
    table = bp.transit_times(REST.ecg, np.column_stack([failing, REST.ppg + 0.03 * NOISE]), FS)
    assert (table["channel"][0], table["channel"][-1], np.count_nonzero(np.diff(table["channel"]))) == (0, 1, 1)
    assert_within(table["pat"], PEP + PTT, ms=3)


@pytest.mark.parametrize("lead", [REST.ecg, NOISE, np.zeros_like(NOISE)], ids=["ecg", "noise", "flat"])
def test_a_window_comes_within_two_and_a_half_seconds(lead):
    meter, step = bp.TransitMeter(FS), FS // 10
    delays = [
        (first + step) / FS - end
        for first in range(0, len(lead), step)
        for end in meter.push(lead[first : first + step], REST.ir[first : first + step])["end"]
    ]
    assert len(delays) >= 24
    assert 0 <= min(delays) <= max(delays) <= 2.5


def test_mistakes_are_named():
    for fs in (49, 4001, float("nan")):
        with pytest.raises(ValueError, match=r"50.*4000"):
            bp.TransitMeter(fs)
    with pytest.raises(ValueError, match="scg"):
        bp.transit_times(REST.ecg, REST.ir, FS, scg=REST.scg[1:])
    with pytest.raises(ValueError, match="ppg"):
        bp.transit_times(REST.ecg, REST.ir[1:], FS)
    with pytest.raises(ValueError, match="at most 4 ppg channels"):
        bp.transit_times(np.zeros(9), np.zeros((9, 5)), FS)
    with pytest.raises(ValueError, match="ecg must be one channel"):
        bp.transit_times(np.zeros((9, 2)), np.zeros(9), FS)
    meter = bp.TransitMeter(FS)
    meter.push(REST.ecg, REST.ir)
    with pytest.raises(ValueError, match="every chunk or with none"):
        meter.push(REST.ecg, REST.ir, REST.scg)
