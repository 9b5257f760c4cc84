"""Each device sends the same bytes on both processors as in Python, and keeps to its budgets on the Cortex-M4F."""

import os
import select

import pytest

from evaluation.emulated import devices
from evaluation.emulated.build import KINDS, MACHINES
from tests.support.emulated_device import plugged_in, traced
from wbs import link

KIB = 1024


@pytest.mark.parametrize("source", [devices.simulated, devices.real], ids=["simulated", "real"])
@pytest.mark.parametrize("kind", KINDS)
def test_both_processors_send_the_same_bytes_and_drive_the_same_outputs_within_the_budgets(kind, source):
    trace = source(kind)
    batch = link.Decoder().push(trace.sent)
    assert batch.samples
    assert any(isinstance(frame.message, link.Vitals) for frame in batch.frames)
    replays = {processor: devices.replay(processor, trace) for processor in MACHINES}
    for processor, replay in replays.items():
        assert (replay.sent, replay.digest) == (trace.sent, trace.digest), processor

    cost = devices.cost(trace, replays["m4f"])
    assert cost.flash <= 128 * KIB
    assert cost.ram + cost.stack <= 56 * KIB


def test_the_wrist_unit_measures_with_every_sensor_on_1_15_million_instructions_a_second():
    trace = devices.simulated("wrist", streaming=False)
    replay = devices.replay("m4f", trace)
    assert replay.sent == trace.sent
    vitals = [f.message for f in link.Decoder().push(trace.sent).frames if isinstance(f.message, link.Vitals)]
    assert {sensor for message in vitals for sensor in message.taken} == {"optical", "ecg", "cuff"}
    assert 100_000 < devices.cost(trace, replay).busiest_30_s <= 1_150_000


def chunks(plugged):
    while select.select([plugged.descriptor], [], [], 60)[0]:
        yield os.read(plugged.descriptor, 4096)
    pytest.fail("the device has fallen silent")


@pytest.mark.parametrize(("kind", "processor"), [*((kind, "m4f") for kind in KINDS), ("ring", "m0plus")])
def test_the_uart_carries_the_bytes_of_python(kind, processor):
    trace, received = traced(kind, 2), b""
    with plugged_in(trace, processor=processor, speed=20) as plugged:
        plugged.switch_on()
        for chunk in chunks(plugged):
            received += chunk
            if len(received) >= len(trace.sent):
                break
    assert received == trace.sent != b""


def test_a_command_arrives_by_the_uart():
    decoder = link.Decoder()
    with plugged_in(traced("ring", 120)) as plugged:
        os.write(plugged.descriptor, link.encode(link.GetSettings()))
        frames = (frame for chunk in chunks(plugged) for frame in decoder.push(chunk).frames)
        assert any(isinstance(frame.message, link.CurrentSettings) for frame in frames)
