"""A device's storage and a gateway's place, as version 1 left them; and a device of a later protocol."""

import os
import shutil
import zlib

import pytest

from evaluation.rigs.terminals import wait_until
from tests.formats.fixtures import VERSION_1, of_a_later_release
from tests.formats.stated import SETTINGS
from tests.link.bench import DEVICE, Bench
from wbs import link
from wbs._core.generated.link import ClockChanged
from wbs.link._gateway._backlog import Backlog

STORAGE = (VERSION_1 / "storage.bin").read_bytes()


def holding(library, storage):
    bench = Bench(library, page_size=512, pages=12)
    bench.flash[:] = list(storage)
    return bench


def test_storage_keeps_its_boots_settings_commands_and_unacknowledged_results(library):
    bench = holding(library, STORAGE)
    assert bench.boot() == 3
    found = {(f.source, f.boot, f.sequence, f.time_ms, f.clock_ms, f.body) for f in bench.download()}
    vitals = ((360 + 100 * number, link.Vitals(heart_rate=3 + number)) for number in range(5))
    stated = [
        (124, ClockChanged(0)),
        *vitals,
        (860, link.Alarm(kind="fall", priority="high", reason="still_after_fall", raised=True, value=8)),
    ]
    assert found == {
        (DEVICE, 2, sequence, time_ms, 1_799_999_999_876, link.Decoder().push(link.encode(message)).frames[0].body)
        for sequence, (time_ms, message) in enumerate(stated)
    }
    assert bench.settings() == SETTINGS
    assert (bench.answer(link.ShowText("Hello"), 11).outcome, bench.shown) == ("done", [])
    status = bench.status()
    assert (status.pending, status.dropped_stored, status.storage_faults) == (0, 0, 0)


@pytest.mark.parametrize("copy", [0, 1])
def test_storage_of_a_later_release_is_refused_and_left_alone(library, copy):
    later = of_a_later_release(STORAGE, 1024 * copy)
    bench = holding(library, later)
    assert bench.boot() == -1
    assert bench.flash.tobytes() == later


def test_a_gateway_goes_on_from_its_place(tmp_path):
    for name in ("capture.wbs", "capture.wbs.gateway.json"):
        shutil.copy(VERSION_1 / name, tmp_path)
    backlog = Backlog(tmp_path / "capture.wbs", "https://center.example.org", pytest.fail)
    assert (backlog.device, backlog.alarms.reached) == (7, 30495)
    waiting = {(frame.boot, frame.sequence, type(frame.message)) for frame in backlog.next_lane().frames}
    assert waiting == {(1, 0, ClockChanged), (1, 1, link.Vitals)}  # the alarms were sent
    undated = link.Decoder().push(link.encode(link.Vitals(heart_rate=60), source=7, boot=2, stored=True)).frames
    backlog.alarms.frames = undated
    assert link.Decoder().push(backlog.wire(backlog.alarms)).frames[0].clock_ms == 1_800_000_041_000


def test_a_device_of_a_later_protocol_is_named_as_such():
    packet = b"\2" + b"\1" * 30
    packet += zlib.crc32(packet).to_bytes(4, "little")
    device, port = os.openpty()
    with os.fdopen(device, "wb", 0) as line, os.fdopen(port), link.connect(os.ttyname(port)) as connection:
        line.write(bytes([0, len(packet) + 1]) + packet + b"\0")
        wait_until(lambda: connection.receive(0.05) and connection.losses.unknown_version)
        with pytest.raises(TimeoutError, match="a later version of the protocol, so upgrade wbs"):
            connection.settings(timeout=0.05)
