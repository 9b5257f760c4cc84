import numpy as np
import pytest

from wbs._core import functions as core


def spread(low, high):
    return np.random.default_rng(0).uniform(low, high, 20_000).astype(np.float32).astype(float)


def test_sine_and_cosine():
    turns = np.r_[spread(-1, 1), spread(-1e4, 1e4)]
    assert np.abs(np.vectorize(core.sin_turns)(turns) - np.sin(2 * np.pi * turns)).max() < 3e-7
    assert np.abs(np.vectorize(core.cos_turns)(turns) - np.cos(2 * np.pi * turns)).max() < 3e-7


def test_angle():
    y, x = spread(-3, 3).reshape(2, -1)
    assert np.abs(np.vectorize(core.atan2_turns)(y, x) - np.arctan2(y, x) / (2 * np.pi)).max() < 1e-7


def test_logarithm_down_to_denormals():
    x = np.exp(np.r_[spread(-100, 88), spread(-1, 1)]).astype(np.float32).astype(float)
    np.testing.assert_allclose(np.vectorize(core.log)(x), np.log(x), rtol=3e-7, atol=1e-7)


def test_exponential():
    x = spread(-87, 88)
    np.testing.assert_allclose(np.vectorize(core.exp)(x), np.exp(x), rtol=3e-7)


@pytest.mark.parametrize(
    ("function", "argument", "expected"),
    [
        (core.log, 0, -np.inf),
        (core.log, -1, np.nan),
        (core.log, np.inf, np.inf),
        (core.exp, -np.inf, 0),
        (core.exp, 100, np.inf),
        (core.exp, np.nan, np.nan),
        (core.sin_turns, np.inf, np.nan),
        (core.cos_turns, np.nan, np.nan),
    ],
)
def test_edges(function, argument, expected):
    np.testing.assert_equal(function(argument), expected)
