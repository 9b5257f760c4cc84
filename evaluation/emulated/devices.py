"""Boots of the four devices in Python, and their replay by firmware_shared/boards/images."""

import struct
from dataclasses import dataclass, replace
from functools import cache
from io import BytesIO

import numpy as np
from numpy.typing import NDArray
from scipy.signal import resample_poly

from evaluation.datasets import folder, load, stack
from evaluation.emulated.build import built, sizes
from evaluation.emulated.machine import execute
from wbs import link
from wbs._arrays import Table
from wbs._core import device as core
from wbs._core.generated.link import DEVICE_KINDS
from wbs.sim import Change, Scenario, VirtualDevice
from wbs.sim._firmware._trace import Trace

_SETUP, _PERIOD, _SUMMARY = struct.Struct("<IIfIII"), struct.Struct("<II"), struct.Struct("<II")
_SECONDS = {"ring": 50, "patch": 40, "wrist": 105, "cuff": 90}
_RECORDED_SECONDS = {"ring": 30, "patch": 30, "wrist": 35, "cuff": 48}
_CHANGES = {
    "ring": [Change(10, over=10, spo2=80), Change(40, motion=1)],
    "patch": [Change(0, bounce=0.3), Change(12, bounce=0), Change(25, rhythm="ventricular_fibrillation")],
    "wrist": [Change(0, bpm=125), Change(92, fall=6)],
    "cuff": [],
}
# By field of a frame: the data set, record and channel.
_RECORDED = {
    "ring": {"red": "emotibit_spo2 airway RED", "ir": "emotibit_spo2 airway IR"},
    "patch": {
        "ecg": "senssmarttech s01_04 ECG",
        "scg": "senssmarttech s01_04 SCG",
        "ir": "senssmarttech s01_04 PPG_CAROTID",
        "acc": "hapt u01_e01 ACC",
    },
    "wrist": {
        "ecg": "mitdb 207 MLII",
        "red": "emotibit_spo2 airway RED",
        "ir": "emotibit_spo2 airway IR",
        "acc": "emotibit_spo2 airway ACC",
    },
    "cuff": {"cuff": "cuff_opencardio oc1 CUFF", "acc": "hapt u01_e01 ACC"},
}


@dataclass(frozen=True, eq=False)
class Replay:
    """What a device did, and what it cost. Only the M4F counts instructions."""

    sent: bytes
    digest: int
    stack: int
    instructions: NDArray[np.int64]  # of each tick


@dataclass(frozen=True)
class Cost:
    """A device on the M4F, in bytes and instructions. Flash and RAM are those of the whole image."""

    flash: int
    ram: int
    stack: int
    mean_tick: int
    longest_tick: int
    busiest_second: int
    busiest_30_s: int  # a second, over the length of one measurement


@cache
def simulated(kind: str, *, streaming: bool = True) -> Trace:
    """An eventful boot, with a far end that sends commands and garbage and acknowledges what is stored."""
    device = VirtualDevice(kind, Scenario(_SECONDS[kind], _CHANGES[kind]), seed=1)
    trace, decoder = device._start_trace(), link.Decoder()
    commands = {
        0: link.SetClock(1_700_000_000_000),
        1: link.GetSettings(),
        9: link.ShowText("Größe"),
        2: link.Measure(),
        _SECONDS[kind] - 4: link.Download(),
    }
    if not streaming:
        device.write(link.encode(link.SetSettings(streaming=False)))
    for second in range(_SECONDS[kind]):
        if second in commands:
            device.write(b"\x07noise" + link.encode(commands[second], sequence=second))
        if second == _SECONDS[kind] - 3:
            device.stall(0.1)
        if second == _SECONDS[kind] - 2:
            device.hold("ir", np.nan)
            device.hold("acc", -np.nan)
        for frame in decoder.push(device.run(1)).frames:
            if frame.stored and second > 20:
                device.write(frame.acknowledgment())
    return trace


@cache
def real(kind: str) -> Trace:
    """A boot in which recordings stand in for some sensors. A cuff's recording does not answer to the valve."""
    model = simulated(kind)
    frames = np.concatenate(model.frames)[: _RECORDED_SECONDS[kind] * model.rate_hz]
    for field, source in _RECORDED[kind].items():
        dataset, record, channel = source.split()
        signals, fs = load(folder(dataset) / record)
        values = stack(signals, channel)[: round(50 * fs)]
        values = resample_poly(values, model.rate_hz, round(fs), padtype="line")[: len(frames)]
        if field in ("red", "ir"):
            values = values / values.mean() * frames[field].mean(axis=0)
        if field == "scg":
            values = (values - values.mean()) / values.std() * frames[field].std()
        frames[field] = values if frames[field].ndim > 1 else values[:, 0]
    return _boot_on(frames, model)


def _boot_on(frames: Table, model: Trace) -> Trace:
    """Ask for a measurement at the start, and for what is stored a second before the end."""
    rig = core.Rig(DEVICE_KINDS.index(model.kind), model.rate_hz, model.id)
    trace = replace(model, storage=rig.storage, frames=[frames], deliveries=[], sent=bytearray())
    rig.reboot()
    for command, left in zip((link.Measure(), link.Download()), np.split(frames, [-model.rate_hz]), strict=True):
        rig.write(link.encode(command))
        while len(left):
            count, sent, deliveries = rig.run(left.view("<f4"))
            trace.sent += sent
            trace.deliveries += deliveries
            left = left[count:]
    trace.digest = rig.digest
    return trace


def setup(trace: Trace, speed: int = 0) -> bytes:
    """The start of the input of an image. A speed of 0 asks for a replay, and any other for the UART."""
    pages = len(trace.storage) // trace.page_size
    return _SETUP.pack(trace.rate_hz, trace.id, trace.gain, trace.page_size, pages, speed) + trace.storage


def replay(target: str, trace: Trace) -> Replay:
    frames, deliveries = np.concatenate(trace.frames), dict(trace.deliveries)
    given = [setup(trace)]
    for period, frame in enumerate(frames):
        delivered = deliveries.get(period, b"")
        given += [frame.tobytes(), len(delivered).to_bytes(4, "little"), delivered]
    output = BytesIO(execute(target, trace.kind, b"".join(given)))
    sent, instructions = bytearray(), np.zeros(len(frames), np.int64)
    for period in range(len(frames)):
        instructions[period], count = _PERIOD.unpack(output.read(_PERIOD.size))
        sent += output.read(count)
    return Replay(bytes(sent), *_SUMMARY.unpack(output.read()), instructions)


def cost(trace: Trace, on_m4f: Replay) -> Cost:
    ticks = on_m4f.instructions
    total = np.concatenate([[0], ticks.cumsum()])
    busiest = (int((total[n * trace.rate_hz :] - total[: -n * trace.rate_hz]).max()) // n for n in (1, 30))
    flash, ram = sizes(built("m4f") / f"{trace.kind}.elf")
    return Cost(flash, ram, on_m4f.stack, round(ticks.mean()), int(ticks.max()), *busiest)
