import numpy as np
import pytest
from hypothesis import given
from scipy import signal

from evaluation import datasets
from tests.support.chunking import assert_identical, chunk_sizes, stream_through
from wbs import dsp

NOISE = np.random.default_rng(0).standard_normal(40_000).astype(np.float32)


def decibels_of_agreement(ours, sections, x):
    exact, _ = signal.sosfilt(sections, x.astype(float), zi=signal.sosfilt_zi(sections) * x[0])
    return 20 * np.log10(np.std(exact) / np.sqrt(np.mean((ours - exact) ** 2)))


@pytest.mark.parametrize("fs", [20, 24.947, 360, 4000])
@pytest.mark.parametrize("order", range(1, 7))
@pytest.mark.parametrize("corner", [0.05, 0.5, 9])
@pytest.mark.parametrize(("edge", "kind"), [("low", "highpass"), ("high", "lowpass")])
def test_butterworth_agrees_with_scipy_to_70_db(fs, order, corner, edge, kind):
    ours = dsp.apply_filter(NOISE, fs, order=order, **{edge: corner})
    assert decibels_of_agreement(ours, signal.butter(order, corner, kind, fs=fs, output="sos"), NOISE) > 70


@pytest.mark.parametrize(("fs", "mains", "q"), [(125, 50, 30), (125, 60, 5), (4000, 50, 30)])
def test_notch_agrees_with_scipy_to_90_db(fs, mains, q):
    ours = dsp.apply_filter(NOISE, fs, notch=mains, q=q)
    assert decibels_of_agreement(ours, signal.tf2sos(*signal.iirnotch(mains, q, fs)), NOISE) > 90


def band(low, high, fs):
    return np.vstack([signal.butter(2, f, kind, fs=fs, output="sos") for f, kind in [(low, "high"), (high, "low")]])


def test_small_pulse_on_24_bit_counts_keeps_its_precision():
    counts = (16_000_000 + np.round(20 * NOISE)).astype(np.int32)
    assert decibels_of_agreement(dsp.apply_filter(counts, 100, low=0.3, high=10), band(0.3, 10, 100), counts) > 90


def test_real_ecg():
    signals, fs = datasets.load(datasets.records("mitdb")[0])
    ecg = next(iter(signals.values()))
    assert decibels_of_agreement(dsp.apply_filter(ecg, fs, low=0.3, high=50), band(0.3, 50, fs), ecg) > 90


def test_starts_afresh_after_a_gap():
    gapped = NOISE[:1000].copy()
    gapped[400:500] = np.nan
    filtered = dsp.apply_filter(gapped, 100, low=1)
    assert np.isnan(filtered[400:500]).all()
    assert_identical(filtered[500:], dsp.apply_filter(gapped[500:], 100, low=1))


def test_flat_line_never_turns_denormal():
    tail = np.abs(dsp.apply_filter(np.r_[0, 1, np.zeros(20_000)], 100, low=1, high=10, order=4))
    assert not np.any((tail > 0) & (tail < np.finfo(np.float32).tiny))
    assert tail[-1] == 0


@given(chunk_sizes)
def test_chunking_and_other_channels_change_nothing(sizes):
    both = NOISE[:6000].reshape(-1, 2)
    alone = np.column_stack([dsp.apply_filter(channel, 250, low=1, notch=50) for channel in both.T])
    assert_identical(stream_through(dsp.Filter(250, low=1, notch=50), sizes, both), alone)


@pytest.mark.parametrize("channels", [4, 12, 15])
@pytest.mark.parametrize("design", [{"low": 1, "high": 40, "notch": 50}, {"high": 40, "order": 5}])
def test_channels_in_lanes_get_the_bits_that_they_would_alone(channels, design):
    signals = 1000 + NOISE[: 2500 * channels].reshape(-1, channels)
    signals[300:320, 0], signals[0, 1], signals[700:, 2], signals[1024, 3] = -np.nan, np.inf, signals[0, 2], 1e20
    alone = np.column_stack([dsp.apply_filter(channel, 250, **design) for channel in signals.T])
    for layout in (signals, np.asfortranarray(signals), signals[::-1, ::-1].copy()[::-1, ::-1]):
        together = stream_through(dsp.Filter(250, **design), [1, 1100, 0, 7], layout)
        assert_identical(together.view(np.uint32), alone.view(np.uint32))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "at least one"),
        ({"high": 50}, "fs / 2"),
        ({"low": np.nan}, "fs / 2"),
        ({"low": 10, "high": 5}, "below high"),
        ({"low": 1, "order": 0}, "order"),
        ({"low": 1, "order": 7}, "order"),
        ({"notch": 60}, "notch"),
    ],
)
def test_impossible_design_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        dsp.Filter(100, **options)
