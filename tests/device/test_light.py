"""The ring's and the patch's optical front ends, against the light that the wearer really returned."""

import numpy as np
import pytest

from evaluation.rigs.listening import Heard
from wbs import link, ppg, sim

SETTLED = 25  # samples
SCALE = {"ring": 2, "patch": 16}  # streamed counts for a count of light: the gain, at a drive of 16 in 256


def steady(seconds=20, **values):
    return sim.Scenario(seconds, [sim.Change(0, **values)])


def true_light(device):
    twin = sim.Wearer(device.wearer.scenario, device.wearer.fs)
    names = ("red", "ir", "reference") if device.kind == "ring" else ("chest",)
    return SCALE[device.kind] * np.column_stack(list(twin.step(round(device.time * twin.fs), *names).values()))


def streamed_light(device, sent):
    samples = Heard.of(sent).samples()
    return samples if device.kind == "ring" else samples[:, 2:5]


def fade(device, levels):
    """Hold the infrared light at each level for one sample."""
    sent = bytearray()
    for level in levels:
        device.hold("ir", level)
        sent += device.run(1 / device.wearer.fs)
    return bytes(sent)


@pytest.mark.parametrize("kind", ["ring", "patch"])
@pytest.mark.parametrize("ambient", [0, 1, 60])
def test_dark_samples_remove_flickering_ambient_light(kind, ambient):
    device = sim.VirtualDevice(kind, steady(ambient=ambient))
    light = streamed_light(device, device.run(20))[SETTLED:]
    truth = true_light(device)[SETTLED:][: len(light)]
    # At 60, the flicker alone is ten to fifty times the pulse.
    assert np.all(np.std(light - truth, axis=0) < 2e-4 * truth.mean(axis=0))
    np.testing.assert_allclose(light.mean(axis=0), truth.mean(axis=0), rtol=0.02)


@pytest.mark.parametrize(("kind", "dimmest", "brightest"), [("ring", 3e4, 2e6), ("patch", 2e4, 2e6)])
def test_offset_steps_and_dimming_leave_no_step_and_no_saturation(kind, dimmest, brightest):
    device = sim.VirtualDevice(kind, steady(ambient=5))
    fs = device.wearer.fs
    # Unregulated, the brightest is 4 times the ring's range and 30 times the patch's.
    levels = np.exp(np.interp(np.arange(12 * fs) / fs, [1, 6, 11], np.log([dimmest, brightest, dimmest])))
    light = streamed_light(device, fade(device, levels / 4 if kind == "patch" else levels))[SETTLED:, 1]
    error = np.log(light / levels[SETTLED:][: len(light)])
    assert np.abs(np.diff(error)).max() < 6e-4  # the first chest PPG's pulse is 60e-4, and a step of offset 20e-4


def test_a_drift_through_many_offset_steps_makes_no_pulse():
    device = sim.VirtualDevice("patch", steady())
    levels = np.interp(np.arange(30 * 250), [0, 15 * 250, 30 * 250], [6e4, 4e5, 6e4])
    light = streamed_light(device, fade(device, levels))[:, 2]
    assert np.isfinite(light[SETTLED:]).all()
    assert not np.any(ppg.detect_pulses(light, 250)["quality"] >= 0.5)


def test_hard_motion_keeps_the_patch_in_range():
    device = sim.VirtualDevice("patch", steady(motion=3, bounce=1.5, ambient=30))
    assert np.isfinite(streamed_light(device, device.run(20))[SETTLED:]).all()


@pytest.mark.parametrize("kind", ["ring", "patch"])
@pytest.mark.parametrize(("sensor", "value"), [("ambient", 1e6), ("ir", np.nan), ("ir", 1e12)])
def test_a_blinded_or_dead_photodiode_is_a_gap_and_recovers(kind, sensor, value):
    device = sim.VirtualDevice(kind)
    sent = device.run(20)
    device.hold(sensor, value)
    sent += device.run(20)
    device.hold(sensor, None)
    sent += device.run(40)
    light, fs = streamed_light(device, sent)[:, 1], int(device.wearer.fs)
    assert np.isnan(light[20 * fs : 40 * fs]).all()
    assert np.isfinite(light[41 * fs :]).all()
    heard = Heard.of(sent)
    assert {alarm for alarm, _ in heard.raised()} == {"no_signal"}
    assert device.urgency == "none"
    _, quality = heard.columns(link.Vitals, "spo2_quality" if kind == "ring" else "transit_quality")
    assert quality[-1] >= 0.5
