import numpy as np
import pytest

from evaluation import datasets
from tests.reference import nlms as twin
from tests.support.chunking import assert_identical
from wbs import dsp

REFERENCES = np.random.default_rng(0).standard_normal((4000, 3))
HEARD = 0.7 * np.roll(REFERENCES[:, 0], 2) - 0.4 * np.roll(REFERENCES[:, 2], 4)


@pytest.mark.parametrize(("references", "taps"), [(1, 1), (1, 32), (1, 37), (3, 5), (2, 512)])
def test_agrees_with_its_twin(references, taps):
    expected = twin.nlms(HEARD, REFERENCES[:, :references], taps, 0.1, 1e-2)
    ours = dsp.nlms(HEARD, REFERENCES[:, :references], taps=taps, mu=0.1, regularization=1e-2)
    np.testing.assert_allclose(ours, expected, atol=1e-4)


def test_agrees_with_its_twin_on_a_runner():
    signals, fs = datasets.load(datasets.records("spc2015")[0])
    ppg, acc = (dsp.apply_filter(x[:10_000], fs, low=0.5) for x in (signals["PPG1"], datasets.stack(signals, "ACC")))
    expected = twin.nlms(ppg.astype(float), acc.astype(float), 16, 0.01, 1e-2)
    ours = dsp.nlms(ppg, acc, taps=16, mu=0.01, regularization=1e-2)
    np.testing.assert_allclose(ours, expected, atol=1e-4 * expected.std())


def test_removes_what_several_references_explain_and_keeps_the_rest():
    wanted = 0.1 * np.sin(np.arange(len(HEARD)) / 10)
    assert np.std((dsp.nlms(HEARD + wanted, REFERENCES, taps=8, mu=0.1) - wanted)[-1000:]) < 0.03


def test_gaps_do_not_disturb_the_weights():
    heard, references = HEARD.copy(), REFERENCES.copy()
    heard[2000], references[3000:3010] = np.nan, np.inf
    residue = dsp.nlms(heard, references, taps=8, mu=0.5)
    assert np.flatnonzero(np.isnan(residue)).tolist() == [2000]
    assert np.abs(np.r_[residue[2001:3000], residue[3018:]]).max() < 1e-4


def test_recovers_from_a_huge_spike():
    references = REFERENCES.copy()
    references[500] = 1e9
    assert np.abs(dsp.nlms(HEARD, references, taps=8, mu=0.5)[-1000:]).max() < 1e-4


@pytest.mark.parametrize(
    ("length", "taps", "mu", "cause"),
    [(10, 4, 0.1, "equally long"), (4000, -1, 0.1, "taps"), (4000, 4, 2, "mu"), (4000, 400, 0.1, "at most 1024")],
)
def test_bad_arguments_are_refused(length, taps, mu, cause):
    with pytest.raises(ValueError, match=cause):
        dsp.nlms(HEARD[:length], REFERENCES, taps=taps, mu=mu)


def test_the_power_keeps_no_trace_of_a_loud_stretch():
    """A running sum would be left with rounding errors far larger than the quiet power that follows."""
    references = REFERENCES[:, 0] * np.where(np.arange(len(HEARD)) < 1000, 1e4, 1e-3)
    heard = np.where(np.arange(len(HEARD)) < 1100, 0, np.roll(references, 2))
    expected = twin.nlms(heard, references, 12, 0.05, 1e-12)
    np.testing.assert_allclose(dsp.nlms(heard, references, taps=12, mu=0.05), expected, atol=1e-7)


def test_a_signal_that_falls_silent_leaves_no_denormals():
    residue = dsp.nlms(np.where(np.arange(len(HEARD)) < 100, HEARD, 0), REFERENCES[:, 0], taps=2, mu=0.5)
    assert 1e-30 < np.median(np.abs(residue[-1000:])) < 1e-20


def test_each_channel_is_cleaned_as_it_would_be_alone():
    signals = np.c_[HEARD, REFERENCES[:, 1]]
    alone = [dsp.nlms(signal, REFERENCES, taps=5, mu=0.1) for signal in signals.T]
    assert_identical(dsp.nlms(signals, REFERENCES, taps=5, mu=0.1), np.stack(alone, axis=1))
