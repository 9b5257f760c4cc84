import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evaluation.rigs.listening import Heard
from wbs import link, sim
from wbs._base.errors import InputError

KINDS = ["ring", "patch", "wrist", "cuff"]
LOW_OXYGEN = sim.Scenario(60, [sim.Change(0, spo2=82)])


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=3, deadline=None, derandomize=True)
@given(steps=st.lists(st.floats(0, 12), min_size=2, max_size=4))
def test_any_division_of_time_gives_the_same_bytes(kind, steps):
    whole, parts = sim.VirtualDevice(kind), sim.VirtualDevice(kind)
    for device in whole, parts:
        device.write(link.encode(link.Measure()))
    assert b"".join(parts.run(step) for step in [*steps, 50 - sum(steps)]) == whole.run(50)
    assert parts.time == 50


@pytest.mark.parametrize("kind", KINDS)
def test_a_device_tells_its_kind_id_and_battery(kind):
    device = sim.VirtualDevice(kind, device_id=77)
    device.hold("battery", 12)
    status = next(f for f in Heard.of(device.run(1)).frames if isinstance(f.message, link.DeviceStatus))
    assert (status.source, status.message.kind, status.message.battery) == (77, kind, 12)


def test_an_alarm_outlasts_a_power_cut_until_it_is_acknowledged():
    device = sim.VirtualDevice("ring", LOW_OXYGEN)
    (alarm,) = (f for f in Heard.of(device.run(30)).frames if f.stored)
    device.cut_power()
    assert (device.run(5), device.powered, device.urgency, device.time) == (b"", False, "none", 35)
    device.reboot()
    frames = Heard.of(device.run(2)).frames
    assert [bytes(f) for f in frames if f.stored] == [bytes(alarm)]
    assert {f.boot for f in frames if not f.stored} == {alarm.boot + 1}
    device.write(alarm.acknowledgment())
    device.run(1)
    device.reboot()
    assert not any(f.stored for f in Heard.of(device.run(2)).frames)


def test_power_can_fail_in_the_middle_of_a_write():
    device = sim.VirtualDevice("ring", LOW_OXYGEN)
    device.cut_power(after_bytes=20)
    assert not Heard.of(device.run(30)).raised()
    assert not device.powered
    device.reboot()
    assert [kind for kind, _ in Heard.of(device.run(30)).raised()] == ["low_spo2"]


def test_a_given_wearer_sets_the_rate_and_the_start():
    wearer = sim.Wearer("desaturation", 125)
    wearer.step(125 * 150)
    heard = Heard.of(sim.VirtualDevice("ring", wearer).run(12))
    assert (wearer.time, heard.runs[0].description.rate_hz) == (162, 125)
    np.testing.assert_allclose(heard.columns(link.Vitals, "spo2")[1][-1], 78, atol=0.5)


def test_a_trace_holds_every_input_and_output():
    device = sim.VirtualDevice("patch")
    trace, command = device._start_trace(), link.encode(link.GetSettings())
    sent = device.run(1)
    device.write(command)
    device.press_button(0.1)
    sent += device.run(1)
    assert (trace.sent, trace.deliveries) == (sent, [(250, command)])
    assert np.flatnonzero(np.concatenate(trace.frames)["button"]).tolist() == list(range(250, 275))


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: sim.VirtualDevice("watch"), "the devices are ring, patch"),
        (lambda: sim.VirtualDevice("patch", fs=1000), "100 to 500 Hz, not 1000"),
        (lambda: sim.VirtualDevice("ring", fs=99.5), "whole number"),
        (lambda: sim.VirtualDevice("ring", sim.Wearer("rest", 100), fs=200), "sampled at 100 Hz"),
        (lambda: sim.VirtualDevice("ring", device_id=0), "id must be from 1"),
        (lambda: sim.VirtualDevice("ring").run(-1), "0 or more"),
        (lambda: sim.VirtualDevice("ring").run(np.nan), "finite"),
        (lambda: sim.VirtualDevice("ring").hold("eeg", 0), "the sensors are ecg"),
        (lambda: sim.VirtualDevice("ring").cut_power(after_bytes=-1), "after_bytes"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()
