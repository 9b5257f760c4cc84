"""The budgets on the Cortex-M4F. Instruction counts are repeatable, so no test here depends on the host's speed."""

import numpy as np
import pytest
from scipy.signal import resample_poly

from evaluation.emulated import runner
from evaluation.emulated.stages import CASES
from wbs._core.generated.dsp import NLMS, NlmsConfig
from wbs._core.generated.ecg import BEAT, CLASSIFIER, BeatConfig, ClassifierConfig


@pytest.mark.parametrize("source", ["simulated", "real"])
def test_qrs_detection_takes_150_instructions_a_sample_and_4_kib_at_500_hz(source):
    fs, ecg = getattr(CASES["beat"], source)()
    job = runner.Job(BEAT, BeatConfig(rate_hz=500), [resample_poly(ecg, 500, round(fs))])
    (outcome,) = runner.run("m4f", [job])
    assert 20 < outcome.instructions / job.count <= 150
    assert outcome.state <= 4096


@pytest.mark.parametrize("source", ["simulated", "real"])
def test_classes_from_one_lead_take_250_instructions_a_sample_and_10_kib_at_500_hz(source):
    fs, ecg = getattr(CASES["classifier"], source)()
    job = runner.Job(CLASSIFIER, ClassifierConfig(rate_hz=500), [resample_poly(ecg, 500, round(fs))])
    (outcome,) = runner.run("m4f", [job])
    assert len(outcome.events) > 60
    assert 20 < outcome.instructions / job.count <= 250
    assert outcome.state <= 10240


def test_the_meters_repeat_and_follow_the_work():
    config = NlmsConfig(taps=64, mu=0.1)
    short, long = (runner.Job(NLMS, config, [np.sin(np.arange(count))] * 2) for count in (4096, 8192))
    first, double = runner.run("m4f", [short, long])
    (again,) = runner.run("m4f", [short])
    assert abs(first.instructions - again.instructions) <= 40
    assert double.instructions == pytest.approx(2 * first.instructions, rel=0.01)
    # A block of 32 floats lies on the stack, and each of the 64 weights takes two multiplications a sample.
    assert 128 < first.stack == double.stack < 1024
    assert 2 * 64 < first.instructions / 4096 < 30 * 64
