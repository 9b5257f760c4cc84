"""The finger model against its check values, and against physics that it does not itself use."""

import numpy as np
import pytest

from wbs._base.errors import InputError
from wbs.sim import FingerModel
from wbs.sim._finger import direction
from wbs.sim._optics import Medium, artery_flux, direct_flux, field, moments

MODEL = FingerModel()
TISSUE, BLOOD = Medium(0.01, 0.7), Medium(1.2, 1.2)
STEPS = np.array([0, 0.25, 0.5, 1, 1.5, 2, 2.5, 3])


def close(*values):
    return pytest.approx(values, rel=1e-4)


def test_optical_check_values():
    assert (TISSUE.diffusion, BLOOD.diffusion) == close(0.46948, 0.13889)
    assert (TISSUE.decay, BLOOD.decay, MODEL.spacing) == close(0.14595, 2.9394, 3.0909)
    assert moments(TISSUE, BLOOD, 0.5) == close(-0.079327, -0.030273)
    assert (direct_flux(TISSUE, 3), artery_flux(TISSUE, BLOOD, 3, 1, 2, 0.5)) == close(5.4704e-3, -3.9481e-4)


def test_mechanical_check_values():
    skin = MODEL._skin(1.5, 20, 60)
    assert (skin, 80 * (9 - skin), MODEL._lining(1.5, 20, 60)) == close(8.0253, 77.976, 9.1979)


def test_check_values_of_the_whole():
    far, near = MODEL._state(1, 60, 30, -1).arteries
    assert tuple(far) == close(6.4591, 12.060, 0, 0.68741)
    assert tuple(near) == close(1.0372, 2.6510, 53.323, 0.60628)
    assert (MODEL.flux(1, 60, 30, -1), MODEL.flux(0.25, 90, 90, 1)) == close(4.7020e-3, 4.8552e-3)
    assert (MODEL.flux(1.5, 20, 20), MODEL.amplitude(1.5, 20, 20)) == close(4.7447e-3, 2.4444e-4)
    assert tuple(MODEL._state(0.25, 90, 90, 1).capillaries) == close(0.010293, 0.010293)


@pytest.mark.parametrize(
    ("angle", "percent", "peak", "peak_at", "levels"),
    [
        (20, [0.362, 1.147, 1.073, 2.948, 5.152, 3.703, 0.848, 0.067], 2.50e-4, 1.61, [4.44e-3, 4.98e-3]),
        (90, [0.072, 0.596, 0.054, 0.012, 0.023, 0.045, 0.081, 0.122], 2.92e-5, 0.24, [4.75e-3, 4.97e-3]),
    ],
)
def test_the_two_cases(angle, percent, peak, peak_at, levels):
    level = MODEL.flux(STEPS, angle, angle)
    assert MODEL.pressure(STEPS, angle, angle) == pytest.approx(60 * (STEPS + 0.1))
    assert 100 * MODEL.amplitude(STEPS, angle, angle) / level == pytest.approx(percent, abs=6e-4)
    assert level[[0, -1]] == pytest.approx(levels, abs=1e-5)
    d = np.linspace(0, 3, 301)
    amplitude = MODEL.amplitude(d, angle, angle)
    assert (amplitude.max(), d[amplitude.argmax()]) == pytest.approx((peak, peak_at), rel=3e-3)


@pytest.mark.parametrize("stiffness", [20, 80, 240, 5000])
def test_forces_balance(stiffness):
    model, angles = FingerModel(lining_stiffness=stiffness), np.linspace(-40, 100, 29)
    skin = model._skin(1.2, 30, angles)
    points = 1.2 * direction(30) + skin * direction(angles)
    assert (skin < 9).all()
    assert np.abs(points) == pytest.approx(model._lining(1.2, 30, np.angle(points, deg=True)))
    assert 80 * (9 - skin) == pytest.approx(stiffness * (np.abs(points) - 8.9))


def test_gradient_is_the_finite_difference():
    (x, y), step = np.random.default_rng(0).uniform([-5, 1], [5, 8], (50, 2)).T, 1e-5
    _, by_x, by_y = field(TISSUE, x, y)
    assert by_x == pytest.approx((field(TISSUE, x + step, y)[0] - field(TISSUE, x - step, y)[0]) / (2 * step))
    assert by_y == pytest.approx((field(TISSUE, x, y + step)[0] - field(TISSUE, x, y - step)[0]) / (2 * step))


def test_blood_like_tissue_or_a_closed_artery_casts_no_shadow():
    assert (*moments(TISSUE, TISSUE, 0.5), artery_flux(TISSUE, TISSUE, 3, 1, 2, 0.5)) == pytest.approx([0] * 3)
    assert moments(TISSUE, BLOOD, 0.0) == moments(TISSUE, BLOOD, 9e-7) == (0, 0)


@pytest.mark.parametrize("radius", [2e-6, 1e-3, 3.5e-3])
def test_small_spheres(radius):
    d, d_blood = TISSUE.diffusion, BLOOD.diffusion
    monopole, dipole = np.divide(moments(TISSUE, BLOOD, radius), radius**3)
    assert (monopole, dipole) == close(-(1.2 - 0.01) / (3 * d), (d_blood - d) / (d_blood + 2 * d))


def test_reciprocity():
    x = np.linspace(-4, 7, 23)
    assert artery_flux(TISSUE, BLOOD, 3, x, 2, 0.5) == pytest.approx(artery_flux(TISSUE, BLOOD, 3, 3 - x, 2, 0.5))


def test_mirror_symmetry():
    d, alpha, off, w = np.random.default_rng(1).uniform([0, 0, -70, -1], [3, 360, 70, 1], (200, 4)).T
    assert MODEL.flux(d, alpha, alpha + off, w) == pytest.approx(MODEL.flux(d, 180 - alpha, 180 - alpha - off, w))


def test_shadow_shrinks_as_the_artery_deepens_or_narrows():
    depths, radii = np.linspace(1.5, 12, 40)[:, None], np.linspace(0.7, 0.02, 30)
    shadow = artery_flux(TISSUE, BLOOD, MODEL.spacing, MODEL.spacing / 2, depths, radii)
    assert (shadow < 0).all()
    assert (np.diff(shadow, axis=0) > 0).all()
    assert (np.diff(shadow, axis=1) > 0).all()


def test_pulse_spans_diastole_to_systole_72_times_a_minute():
    times = np.linspace(0, 60 / 72, 2000)
    level = MODEL.pulse(times)
    assert (level.min(), level.max()) == close(-1, 1)
    assert MODEL.pulse(times + 60 / 72) == pytest.approx(level, abs=1e-9)


def test_inputs_and_parameters_broadcast():
    grid = FingerModel(lining_stiffness=np.array([80.0, 240])[:, None, None]).flux(STEPS[:, None], 20, [10, 20, 30])
    assert grid.shape == (2, 8, 3)
    assert grid[0, 3, 2] == pytest.approx(FingerModel(lining_stiffness=80).flux(1, 20, 30))
    assert isinstance(MODEL.flux(1, 20, 20, 0), float)
    assert MODEL.flux([], 20, 20).shape == (0,)


@pytest.mark.parametrize(("artery", "over", "opposite"), [(2, 20, 160), (1, 160, 20)])
def test_pad_presses_one_artery_only(artery, over, opposite):
    padded = FingerModel(pad_pressure=90, pad_artery=artery)
    before, after = (np.array([a.pressure for a in m._state(0, 0, over, 0).arteries]) for m in (MODEL, padded))
    assert after - before == pytest.approx([90 * (artery == 1), 90 * (artery == 2)])
    assert padded.amplitude(0, 0, over) > 5 * MODEL.amplitude(0, 0, over)
    assert padded.amplitude(0, 0, opposite) == pytest.approx(MODEL.amplitude(0, 0, opposite), rel=0.01)
    assert padded.pressure(0, 0, over) == MODEL.pressure(0, 0, over)


@pytest.mark.parametrize(
    ("parameters", "inputs", "cause"),
    [
        ({}, (0.11, 200, 20), "gap"),
        ({}, (1, 110, 20), "gap"),
        ({}, (1, -70, 20), "gap"),
        ({"ring_radius": 9.1}, (0, 0, 20), "gap"),
        ({"artery_offset": 8.2}, (0, 0, 20), "artery touches"),
        ({"artery_offset": 8.2}, (0, 0, 160), "artery touches"),
        ({"half_angle": 21}, (0, 0, 90), "not flat"),
        ({"half_angle": 9}, (0, 0, 90), "3 mm apart"),
        ({}, (3.01, 20, 20), "0 to 3"),
        ({}, (-0.01, 20, 20), "0 to 3"),
        ({}, (1e300, 20, 20), "0 to 3"),
        ({}, (1, np.nan, 20), "finite"),
        ({}, (1, 20, 20, np.inf), "finite"),
        ({"capillary_thickness": 1000}, (0, 0, 20), "not positive"),
    ],
)
def test_refuses_or_flags_what_it_cannot_model(parameters, inputs, cause):
    model = FingerModel(**parameters)
    with pytest.raises(InputError, match=cause):
        model.flux(*inputs)
    assert np.isnan(model.flux(*inputs, invalid="nan"))


def test_one_invalid_element_is_named_and_spoils_no_other():
    with pytest.raises(InputError, match=r"d = 0\.5, alpha = 200"):
        MODEL.amplitude([0, 0.1, 0.5], 200, 20)
    assert np.isnan(MODEL.amplitude([0, 0.1, 0.5], 200, 20, invalid="nan")).tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("name", "value"),
    [("lining_stiffness", 0), ("pad_pressure", -1), ("pad_artery", 3), ("ring_radius", np.nan), ("artery_offset", 9)],
)
def test_refuses_impossible_parameters(name, value):
    with pytest.raises(InputError, match=name):
        FingerModel(**{name: value})
