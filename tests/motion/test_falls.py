from itertools import islice

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from evaluation.datasets.fall_trials import ACTED, trials
from evaluation.synthetic.fall import fall
from tests.reference import falls as twin
from tests.reference.compare import assert_same
from wbs import motion

FS = 50
SITES = ("wrist", "trunk")
at_both_sites = pytest.mark.parametrize("site", SITES)


def times(acc, site, fs=FS):
    return motion.detect_falls(acc, fs, site=site)["time"].tolist()


def standing(seconds):
    return np.random.default_rng(0).normal([1, 0, 0], 0.01, (seconds * FS, 3))


def two_falls(fs):
    """In the middle of the second half, the wearer gets up."""
    one = fall(fs, at=6, seconds=14)
    angle = np.linspace(np.pi / 2, 0, round(4 * fs))
    return np.vstack([one, np.column_stack([np.cos(angle), 0 * angle, np.sin(angle)]), one])


@at_both_sites
@pytest.mark.parametrize("fs", [20, 25.6, 50, 199, 500, 4000])
def test_each_fall_is_found_once_at_any_rate(site, fs):
    found = motion.detect_falls(two_falls(fs), fs, site=site)
    assert found["time"] == pytest.approx([6, 24], abs=0.03)
    assert found["peak"] == pytest.approx([5, 5], abs=0.5)


@at_both_sites
def test_mounting_makes_no_difference(site):
    acc = fall(FS, at=6, seconds=12, peak=3)
    (expected,) = motion.detect_falls(acc, FS, site=site).tolist()
    for rotation in Rotation.random(5, random_state=0):
        assert motion.detect_falls(rotation.apply(acc), FS, site=site).tolist() == [pytest.approx(expected, rel=1e-4)]


def assert_like_twin(acc, fs, site):
    found = motion.detect_falls(acc, fs, site=site)
    assert_same(found, twin.detect_falls(acc, fs, site), time=1e-5, peak=1e-5, quality=1e-4)
    return len(found)


@at_both_sites
@pytest.mark.parametrize("fs", [20, 25.6, 128, 500])
def test_twin_agrees_on_simulated_falls_with_gaps(site, fs):
    acc = two_falls(fs)
    acc[round(3 * fs) : round(5 * fs)] = acc[round(25.6 * fs) : round(28 * fs), 1] = np.nan
    assert assert_like_twin(acc, fs, site) == 2


@pytest.mark.parametrize("dataset", ACTED)
def test_twin_agrees_on_real_trials(dataset):
    assert sum(assert_like_twin(t.acc, t.fs, t.site) for t in islice(trials(dataset), 0, 300, 4)) >= 10


@pytest.mark.parametrize("fs", [20, 21, 50, 333])
@pytest.mark.parametrize("at", [6, 6.04, 6.09])
def test_a_fall_comes_within_the_stated_latency(fs, at):
    assert len(motion.FallDetector(fs, site="trunk").push(fall(fs, at=at, seconds=at + 3.2))) == 1


@at_both_sites
def test_falls_near_the_ends_need_some_signal_around_them(site):
    assert times(fall(FS, at=1.5, seconds=8), site) == [1.5]
    assert times(fall(FS, at=6, seconds=8), site) == [6]
    assert times(fall(FS, at=6, seconds=6.8), site) == []


@at_both_sites
@pytest.mark.parametrize("acc", [[], np.empty((0, 3)), np.ones((1, 3)), np.full((500, 3), np.nan), np.zeros((500, 3))])
def test_no_signal_gives_an_empty_table(site, acc):
    assert times(acc, site) == []


@at_both_sites
@pytest.mark.parametrize("value", [np.nan, np.inf, 1e30, 0, 8, -16])
def test_a_sensor_that_fails_at_a_knock_is_no_fall_and_the_next_fall_is_found(site, value):
    acc = standing(20)
    acc[5 * FS] = [1, 4, 2]
    acc[5 * FS + 1 : 12 * FS] = value
    assert times(np.vstack([acc, fall(FS, at=5, seconds=10)]), site) == [25]


@at_both_sites
@pytest.mark.parametrize("size", [2, 4, 8, 16, 100, 1e6])
def test_a_lone_spike_is_no_fall(site, size):
    acc = standing(100)
    acc[5 * FS :: 5 * FS] += size * Rotation.random(19, random_state=0).apply([1, 0, 0])
    assert times(acc, site) == []


@at_both_sites
@pytest.mark.parametrize("gravity", [0, 1])
@pytest.mark.parametrize("size", [0.2, 0.5, 1, 4, 1000])
def test_an_hour_of_noise_has_no_fall(site, gravity, size):
    assert times(np.random.default_rng(0).normal([gravity, 0, 0], size, (3600 * FS, 3)), site) == []


@at_both_sites
@pytest.mark.parametrize("scale", [9.81, 1000, 2**20])
def test_another_unit_gives_no_fall(site, scale):
    assert times(scale * two_falls(FS), site) == []


@at_both_sites
def test_a_clipped_impact_and_a_lost_packet_are_still_a_fall(site):
    acc = fall(FS, at=6, seconds=12, peak=9).clip(-4, 4)
    acc[round(6.4 * FS) : round(6.6 * FS)] = np.nan
    assert times(acc, site) == pytest.approx([6], abs=0.1)


@pytest.mark.parametrize(
    ("shape", "fs", "site", "message"),
    [
        ((100, 2), 50, "wrist", "three axes"),
        ((100,), 50, "wrist", "three axes"),
        ((100, 3), 19, "wrist", "20 to 4000"),
        ((100, 3), np.nan, "wrist", "20 to 4000"),
        ((100, 3), 50, "ankle", "'wrist' or 'trunk'"),
    ],
)
def test_a_mistake_is_named(shape, fs, site, message):
    with pytest.raises(ValueError, match=message):
        motion.detect_falls(np.ones(shape), fs, site=site)
