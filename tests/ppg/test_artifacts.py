import numpy as np
import pytest
from hypothesis import given

from evaluation.synthetic.wearer import simulate
from tests.support.chunking import assert_identical, chunk_sizes, stream_through
from wbs import ppg

FS = 100
STILL = simulate(60, FS)
MOVING = simulate(60, FS, motion=lambda t: 3 * np.clip(t - 10, 0, 1))
THRESHOLDS = {"reference": 0.001, "acc": 0.03}
either_reference = pytest.mark.parametrize("kind", THRESHOLDS)


def share_left(cleaned, moving=MOVING, still=STILL, start=30):
    """The artifact that remains, as a share of the original."""
    late = slice(round(start * moving.fs), None)
    return np.sqrt(np.mean((cleaned - still.ir)[late] ** 2)) / np.std((moving.ir - still.ir)[late])


def test_subtracting_ambient_light_removes_flicker():
    flicker = 3000 * (1 + np.sin(np.arange(60 * FS) / 7))
    lit = np.column_stack([STILL.red, STILL.ir])
    np.testing.assert_allclose(ppg.subtract_ambient(lit + flicker[:, None], flicker), lit, atol=0.02)
    assert not ppg.subtract_ambient(lit, lit).any()


def test_subtracting_ambient_light_does_not_wrap_or_hide_gaps():
    assert ppg.subtract_ambient(np.uint32([5, 2**24 - 1]), np.uint32([7, 1])).tolist() == [-2, 2**24 - 2]
    assert np.isnan(ppg.subtract_ambient([np.inf, 1], [1, np.nan])).all()


@either_reference
@pytest.mark.parametrize("fs", [20, 24.947, 100, 4000])
def test_canceling_removes_most_of_the_motion_and_keeps_the_level(kind, fs):
    moving, still = simulate(40, fs, motion=3), simulate(40, fs)
    cleaned = ppg.cancel_motion(moving.ir, fs, motion=getattr(moving, kind))
    assert share_left(cleaned, moving, still, 20) < 0.17


@either_reference
def test_at_rest_nothing_changes_even_if_the_pulse_leaks_into_the_reference(kind):
    leaky = {"reference": STILL.reference - 60 * STILL.ppg, "acc": STILL.acc + 0.02 * STILL.ppg[:, None]}[kind]
    assert_identical(ppg.cancel_motion(STILL.ir, FS, motion=leaky), STILL.ir.astype(np.float32))


def test_motion_that_does_not_reach_the_ppg_does_little_harm():
    assert np.std(ppg.cancel_motion(STILL.ir, FS, motion=MOVING.acc) - STILL.ir) < 0.2 * np.std(STILL.ir)


@either_reference
@pytest.mark.parametrize("damaged", ["ppg", "motion"])
@pytest.mark.parametrize(("seconds", "gain"), [(0.01, np.nan), (5, np.inf), (5, 0), (0.1, 1000)])
def test_canceling_recovers_from_damage(kind, damaged, seconds, gain):
    inputs = {"ppg": MOVING.ir.copy(), "motion": getattr(MOVING, kind).copy()}
    inputs[damaged][25 * FS : round((25 + seconds) * FS)] *= gain
    cleaned = ppg.cancel_motion(fs=FS, **inputs)
    assert np.array_equal(np.isfinite(cleaned), np.isfinite(inputs["ppg"]))
    assert share_left(cleaned, start=40) < 0.2


def test_canceling_makes_no_pulse_on_a_flat_line():
    saturated = np.r_[MOVING.ir[: 30 * FS], np.full(30 * FS, 2**18)]
    assert np.all(ppg.cancel_motion(saturated, FS, motion=MOVING.acc)[31 * FS :] == 2**18)


@pytest.mark.parametrize(("scale", "offset"), [(1e-14, 0), (1, 16e6)])
def test_canceling_works_in_any_unit(scale, offset):
    cleaned = ppg.cancel_motion(MOVING.ir * scale + offset, FS, motion=MOVING.reference * scale)
    assert share_left((cleaned - offset) / scale) < 0.17


@either_reference
def test_motion_is_detected(kind):
    reference = getattr(MOVING, kind).copy()
    reference[5 * FS] = np.nan
    table = ppg.detect_motion(reference, FS)
    assert table["end"].tolist() == list(range(1, 61))
    assert table["moving"].tolist() == [False] * 10 + [True] * 50
    assert np.flatnonzero(np.isnan(table["level"])).tolist() == [5]
    assert not ppg.detect_motion(reference, FS, threshold=10)["moving"].any()


@either_reference
def test_motion_ends_soon_after_a_spike(kind):
    reference = getattr(STILL, kind).copy()
    reference[20 * FS] *= 1000
    assert set(np.flatnonzero(ppg.detect_motion(reference, FS)["moving"])) <= set(range(20, 27))


def test_flat_and_short_input():
    assert ppg.detect_motion(np.zeros(250), FS)["level"].tolist() == [0, 0]
    assert len(ppg.detect_motion([], FS)) == len(ppg.cancel_motion([], FS, motion=[])) == 0
    assert len(ppg.subtract_ambient([], [])) == 0


@given(chunk_sizes)
def test_chunking_and_other_channels_change_nothing(sizes):
    both, acc = np.column_stack([MOVING.red, MOVING.ir])[:2000], MOVING.acc[:2000]
    alone = np.column_stack([ppg.cancel_motion(channel, FS, motion=acc) for channel in both.T])
    assert_identical(stream_through(ppg.MotionCanceler(FS), sizes, both, acc), alone)
    assert_identical(stream_through(ppg.MotionDetector(FS), sizes, acc), ppg.detect_motion(acc, FS))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ppg.MotionCanceler(5), "20 to 4000"),
        (lambda: ppg.MotionDetector(FS, threshold=0), "above 0"),
        (lambda: ppg.detect_motion(np.zeros((9, 4)), FS), "2 or 3"),
        (lambda: ppg.cancel_motion(STILL.ir, FS, motion=STILL.acc[1:]), "equally long"),
        (lambda: ppg.subtract_ambient(STILL.ir, STILL.ambient[1:]), "equally long"),
        (lambda: ppg.subtract_ambient(STILL.ir, STILL.acc), "as many as ppg"),
    ],
)
def test_bad_arguments_are_refused(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
