"""The budgets on the Cortex-M4F. Instruction counts are repeatable, so no test here depends on the host's speed."""

import numpy as np
import pytest
from scipy.signal import resample_poly

from evaluation.emulated import runner
from evaluation.emulated.stages import STAGES

(QRS,) = (stage for stage in STAGES if stage.driver == "beat_detector")


@pytest.mark.parametrize("source", [QRS.simulated, QRS.real], ids=["simulated", "real"])
def test_qrs_detection_takes_150_instructions_a_sample_and_4_kib_at_500_hz(source):
    given = source()
    job = runner.Job(500, resample_poly(given.signals[0], 500, round(given.fs)))
    (outcome,) = runner.run("m4f", QRS.driver, [job])
    assert 20 < outcome.instructions / job.count <= 150
    assert outcome.state <= 4096


def test_the_meters_repeat_and_follow_the_work():
    short, long = (runner.Job(500, np.sin(np.arange(256 * count))) for count in (20, 40))
    first, double = runner.run("m4f", "real_fft", [short, long])
    (again,) = runner.run("m4f", "real_fft", [short])
    assert abs(first.instructions - again.instructions) <= 40
    assert double.instructions == pytest.approx(2 * first.instructions, rel=0.01)
    # A transform keeps 256 floats on the stack, and takes 448 butterflies of ten operations or more.
    assert 1024 < first.stack == double.stack < 1536
    assert 4480 < first.instructions / 20 < 10 * 4480
