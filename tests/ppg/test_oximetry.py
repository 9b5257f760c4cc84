import numpy as np
import pytest

from evaluation.synthetic.wearer import simulate
from wbs import ppg

FS = 100


def lights(fs=FS, seconds=60, **options):
    wearer = simulate(seconds, fs, **options)
    return wearer.red - wearer.ambient, wearer.ir - wearer.ambient


RED, IR = lights()
NOISE = np.random.default_rng(0).standard_normal((2, len(IR)))


@pytest.mark.parametrize("percent", [100, 97, 85, 70, 50, 25])
@pytest.mark.parametrize(("fs", "bpm"), [(20, 70), (24.947, 200), (100, 30), (1000, 70)])
def test_reads_any_saturation_without_clamping(percent, fs, bpm):
    table = ppg.spo2(*lights(fs, 30, spo2=percent, bpm=bpm), fs)
    np.testing.assert_allclose(table["percent"], percent, atol=0.5 + 0.025 * (100 - percent))
    assert np.all(table["quality"] >= 0.5)


def test_windows_and_curve():
    table = ppg.spo2(RED, IR, FS, curve=np.array([95, 30, -45, 1]))
    assert table["start"].tolist() == list(range(0, 53, 2))
    assert table["end"].tolist() == list(range(8, 61, 2))
    np.testing.assert_allclose(table["percent"], np.polyval([1, -45, 30, 95], table["ratio"]), rtol=1e-6)


def test_a_swap_is_flagged_and_not_trusted():
    assert not ppg.spo2(RED, IR, FS)["swapped"].any()
    swapped = ppg.spo2(IR, RED, FS)
    assert swapped["swapped"].all()
    assert np.all(swapped["quality"] < 0.5)


def test_a_real_fall_is_no_swap():
    table = ppg.spo2(*lights(spo2=lambda t: np.interp(t, [20, 45], [97, 60])), FS)
    assert not table["swapped"].any()
    assert table["percent"][-1] == pytest.approx(60, abs=1)


@pytest.mark.parametrize(
    ("red", "ir"),
    [
        pytest.param(1e5 + 100 * NOISE[0], 1e5 + 100 * NOISE[1], id="noise"),
        pytest.param(1e5 + 50 * NOISE[0], 1e5 + 100 * NOISE[0], id="shared noise"),
        pytest.param(1e5 + 100 * NOISE[0], IR, id="dark red LED"),
        pytest.param(np.full(len(IR), 2**18 - 1), IR, id="saturated"),
        pytest.param(RED - RED.mean(), IR - IR.mean(), id="no DC level"),
        pytest.param(RED - RED.min() + 1, IR - IR.min() + 1, id="shifted to positive"),
        pytest.param(2e5 - RED, IR, id="opposite polarities"),
        pytest.param(0 * RED, 0 * IR, id="zeros"),
        pytest.param(np.nan * RED, IR, id="missing"),
    ],
)
def test_no_number_from(red, ir):
    table = ppg.spo2(red, ir, FS)
    assert len(table) == 27
    assert np.isnan(table["percent"]).all()
    assert np.all(table["quality"] < 0.5)


@pytest.mark.parametrize("gain", [np.nan, 0, 1.05, 1e6])
@pytest.mark.parametrize("seconds", [0.1, 10, 40])
def test_damage_costs_only_nearby_windows(gain, seconds):
    red = RED.copy()
    red[20 * FS : round((20 + seconds) * FS)] *= gain
    table = ppg.spo2(red, IR, FS)
    assert np.isfinite(table["percent"][(table["end"] <= 20) | (table["start"] >= 24 + seconds)]).all()
    assert np.nanmax(np.abs(table["percent"] - 97)) < 1


@pytest.mark.parametrize("scale", [1e-14, 130])
def test_units_do_not_matter(scale):
    np.testing.assert_allclose(
        ppg.spo2(RED * scale, IR * scale, FS)["ratio"], ppg.spo2(RED, IR, FS)["ratio"], rtol=1e-3
    )


def test_short_input():
    assert [len(ppg.spo2(RED[:n], IR[:n], FS)) for n in (0, 1, 8 * FS - 1, 8 * FS)] == [0, 0, 0, 1]


def test_bad_arguments_are_refused():
    for curve in [(), (97,), (-25, 110), (110, np.nan), (110, -25, 0, 0, 0)]:
        with pytest.raises(ValueError, match="constant first"):
            ppg.Oximeter(FS, curve=curve)
    with pytest.raises(TypeError, match="coefficients"):
        ppg.Oximeter(FS, curve=lambda ratio: 110 - 25 * ratio)
    with pytest.raises(ValueError, match="equally long"):
        ppg.spo2(RED, IR[1:], FS)
    with pytest.raises(ValueError, match="20 to 4000"):
        ppg.Oximeter(10)
