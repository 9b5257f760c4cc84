"""Neither the layout of an array nor the number of threads changes a row."""

import os

import numpy as np
import pytest

from evaluation.synthetic.wearer import simulate
from tests.support.chunking import assert_identical, stream_through
from wbs import ecg, ppg

FS = 1000


def staggered(signal, channels):
    return np.column_stack([np.roll(signal, 137 * channel) for channel in range(channels)])


def each_alone(function, signals):
    tables = [function(signal.copy(), FS) for signal in signals.T]
    for channel, table in enumerate(tables):
        assert len(table) > 3
        table["channel"] = channel
    return np.concatenate(tables)


@pytest.mark.parametrize("dtype", ["f8", "i2"])
def test_interleaved_leads_with_any_strides(dtype):
    lead = simulate(8, FS, noise=0.02).ecg[:-1]
    leads = staggered(120 * (lead - lead.min()) / np.ptp(lead), 11).astype(dtype)
    unaligned = np.frombuffer(b"\0" + leads.tobytes(), dtype, offset=1).reshape(leads.shape)
    for view in (leads, leads[:, 1:5], leads[:, ::2], leads[:, ::-1], leads[::-1], unaligned):
        expected = each_alone(ecg.detect_beats, view)
        assert_identical(ecg.detect_beats(view, FS), expected)
        streamed = stream_through(ecg.BeatDetector(FS), [3, 1030, 0, 65], view)
        assert_identical(np.sort(streamed, order=["channel", "time"]), expected)


@pytest.mark.parametrize(
    ("function", "kind"), [(ecg.detect_beats, "ecg"), (ecg.delineate, "ecg"), (ppg.detect_pulses, "ir")]
)
def test_channels_shared_out_among_threads(monkeypatch, function, kind):
    signals = staggered(np.tile(getattr(simulate(20, FS, noise=0.02), kind), 6), 11)  # enough for five threads
    signals[5000:9000, 7] = np.nan
    expected = each_alone(function, signals)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    for threads, order in [(1, "C"), (2, "C"), (3, "F"), (64, "C")]:
        monkeypatch.setenv("OMP_NUM_THREADS", str(threads))
        assert_identical(function(np.asarray(signals, order=order), FS), expected)
