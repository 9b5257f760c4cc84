import itertools

import numpy as np
import pytest

from wbs._apps.ring._layout import (
    Demands,
    Layout,
    contact_stiffness,
    describe,
    limits_reached,
    lining_map,
    placement_map,
    rate,
    search,
)

DEMANDS = Demands(max_pressure=10, push=5, twist=2, pad=0)


@pytest.fixture(scope="module")
def best():
    return search(DEMANDS)


def test_rating_agrees_with_many_more_poses(best):
    for layout, pad in itertools.product([best, Layout(), Layout(70, 15, 60, 0.5)], [0, 80]):
        model, rating = layout.model(pad), rate(layout, Demands(10, 5, 2, pad))
        d = np.linspace(0, 5 / contact_stiffness(layout.stiffness), 11)[:, None, None]
        poses = d, np.arange(0, 360, 5)[:, None], layout.angle + np.linspace(-2, 2, 9)
        ratio = model.amplitude(*poses).min() / np.ptp(model.flux(*poses))
        assert rating.ratio_db == pytest.approx(20 * np.log10(ratio), abs=0.5)
        assert rating.amplitude * rating.level == pytest.approx(model.amplitude(0, 0, layout.angle))


@pytest.mark.parametrize("stiffness", [20, 240, 2000])
def test_a_push_above_the_resting_pressure_lifts_any_lining_off(stiffness):
    layout = Layout(half_angle=15, stiffness=stiffness, fit=6 / contact_stiffness(stiffness))
    assert describe(layout, DEMANDS)["resting_pressure_mmhg"] == pytest.approx(6)
    held, lifted = (rate(layout, Demands(10, push, 2, 0)) for push in (5.99, 6.01))
    assert np.isfinite(held).all()
    assert np.isnan(lifted).tolist() == [False, False, True, True]


def test_a_cell_of_a_map_is_that_ring_alone():
    placement, lining = placement_map(Layout(), DEMANDS, 7), lining_map(Layout(half_angle=15), DEMANDS, 7)
    alone = Layout(angle=placement.x[4], half_angle=np.degrees(np.arcsin(placement.y[2] / 17.8)))
    assert np.array(placement.rating)[:, 2, 4] == pytest.approx(rate(alone, DEMANDS))
    alone = Layout(half_angle=15, stiffness=lining.x[2], fit=lining.y[5])
    assert np.array(lining.rating)[:, 5, 2] == pytest.approx(rate(alone, DEMANDS))


def test_search_keeps_the_limit_and_beats_random_rings(best):
    angle, half, stiffness, resting = np.random.default_rng(0).uniform([10, 10, 20, 5], [30, 20, 300, 10], (3000, 4)).T
    rivals = rate(Layout(angle, half, stiffness, resting / contact_stiffness(stiffness)), DEMANDS).ratio_db
    found = describe(best, DEMANDS)
    assert found["signal_to_artifact_db"] > np.nanmax(rivals)
    assert 5 <= found["resting_pressure_mmhg"] <= 10
    assert found["angle_deg"] == pytest.approx(20, abs=2)  # over the artery


def test_a_limit_that_binds_is_kept_and_named():
    demands = Demands(40, 5, 2, 0)
    found = search(demands)
    assert 39 < describe(found, demands)["resting_pressure_mmhg"] <= 40
    assert "the limit on resting pressure" in limits_reached(found, demands)
    assert limits_reached(Layout(), DEMANDS) == []
