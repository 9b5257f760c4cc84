"""The budgets on the Cortex-M4F. Instruction counts are repeatable, so no test here depends on the host's speed."""

import numpy as np
import pytest
from scipy.signal import resample_poly

from evaluation.emulated import runner
from evaluation.emulated.stages import CASES
from wbs._core.generated.ecg import BEAT, BeatConfig


@pytest.mark.parametrize("source", ["simulated", "real"])
def test_qrs_detection_takes_150_instructions_a_sample_and_4_kib_at_500_hz(source):
    fs, ecg = getattr(CASES["beat"], source)()
    job = runner.Job(BEAT, BeatConfig(rate_hz=500), [resample_poly(ecg, 500, round(fs))])
    (outcome,) = runner.run("m4f", [job])
    assert 20 < outcome.instructions / job.count <= 150
    assert outcome.state <= 4096


def test_the_meters_repeat_and_follow_the_work():
    short, long = (runner.Job(CASES["real_fft"].stage, None, [np.sin(np.arange(256 * count))]) for count in (20, 40))
    first, double = runner.run("m4f", [short, long])
    (again,) = runner.run("m4f", [short])
    assert abs(first.instructions - again.instructions) <= 40
    assert double.instructions == pytest.approx(2 * first.instructions, rel=0.01)
    # A transform keeps 256 floats on the stack, and takes 448 butterflies of ten operations or more.
    assert 1024 < first.stack == double.stack < 1536
    assert 4480 < first.instructions / 20 < 10 * 4480
