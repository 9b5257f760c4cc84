import numpy as np
import pandas as pd
import pytest
from hypothesis import given

from tests.support.chunking import assert_identical, chunk_sizes, stream_through
from wbs import hrv


def rhythm(seconds, mean=0.8, low=0.03, high=0.02):
    """Beat times whose intervals swing at 0.1 and 0.25 Hz, by these amplitudes."""
    times = [0.3]
    while times[-1] < seconds:
        times.append(times[-1] + mean + np.sin(2 * np.pi * np.array([0.1, 0.25]) * times[-1]) @ [low, high])
    return np.array(times[:-1])


def table(times):
    return pd.DataFrame({"time": times, "interval": np.diff(times, prepend=np.nan), "quality": 1.0})


@pytest.mark.parametrize("mean", [0.5, 0.8, 1.3])
def test_known_swings_give_their_power_at_any_heart_rate(mean):
    window = hrv.variability(rhythm(310, mean))[0]
    assert window["lf"] == pytest.approx(0.03**2 / 2, rel=0.05)
    assert window["hf"] == pytest.approx(0.02**2 / 2, rel=0.05)
    assert window["lf_hf"] == pytest.approx(2.25, rel=0.1)
    assert window["sdnn"] == pytest.approx(np.hypot(0.03, 0.02) / np.sqrt(2), rel=0.02)


def test_deep_breathing_is_not_ectopy():
    times = rhythm(290, 1.0, low=0.2, high=0)
    assert hrv.variability(times)["intervals"][0] >= 0.95 * len(times)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda t: t - 0.25 * (np.arange(len(t)) % 25 == 10),
        lambda t: np.delete(t, slice(10, None, 25)),
        lambda t: np.sort(np.r_[t, t[10::25] + 0.35]),
    ],
    ids=["premature", "missed", "extra"],
)
def test_stray_beats_do_not_inflate_variability(spoil):
    clean, spoiled = hrv.variability(rhythm(310))[0], hrv.variability(spoil(rhythm(310)))[0]
    assert spoiled["rmssd"] == pytest.approx(clean["rmssd"], rel=0.05)
    assert spoiled["lf"] == pytest.approx(clean["lf"], rel=0.15)
    assert spoiled["quality"] < clean["quality"]


def test_bigeminy_gives_no_reading():
    assert np.isnan(hrv.variability(np.cumsum([0.5, 1.1] * 150))["rmssd"]).all()


def test_doubtful_beats_and_gaps_are_left_out():
    beats = table(rhythm(200))
    beats.loc[50, "quality"] = 0.2
    beats["unusual"] = beats.index == 75
    beats.loc[100, "interval"] = np.nan
    assert hrv.variability(beats)["intervals"].tolist() == [len(beats) - 6]


def test_windows_without_beats_are_kept():
    times = rhythm(1000)
    windows = hrv.variability(times[(times < 300) | (times > 900)])
    assert windows["start"].tolist() == [0, 300, 600, 900]
    assert np.isnan(windows["sdnn"]).tolist() == [False, True, True, False]


@pytest.mark.parametrize(("seconds", "has_sdnn", "has_lf"), [(5, False, False), (60, True, False), (120, True, True)])
def test_short_recordings_give_what_they_can(seconds, has_sdnn, has_lf):
    (window,) = hrv.variability(rhythm(seconds))
    assert (np.isfinite(window["sdnn"]), np.isfinite(window["lf"])) == (has_sdnn, has_lf)


def test_no_beats_give_no_window():
    assert len(hrv.variability([])) == 0


def test_precision_lasts_for_months():
    late = hrv.variability(rhythm(290) + 100 * 86400)[-1]
    assert late["rmssd"] == pytest.approx(hrv.variability(rhythm(290))["rmssd"][0], rel=1e-4)


@given(chunk_sizes)
def test_chunking_changes_nothing(sizes):
    times = rhythm(700)
    assert_identical(stream_through(hrv.VariabilityMeter(window=150), sizes, times), hrv.variability(times, window=150))


@pytest.mark.parametrize(
    ("beats", "window", "cause"),
    [
        ([0.8, 0.9, 0.8], 300, "must rise"),
        ([1, np.nan], 300, "NaN"),
        ([1.7e9, 1.7e9 + 1], 300, "from the start"),
        (pd.DataFrame({"time": [1, 2], "channel": [0, 1]}), 300, "several channels"),
        (pd.DataFrame({"rr": [1, 2]}), 300, "'time' column"),
        ([1, 2], 5, "from 10 to"),
    ],
)
def test_bad_input_is_refused(beats, window, cause):
    with pytest.raises(ValueError, match=cause):
        hrv.variability(beats, window=window)
