"""The host's side of firmware_shared/boards/runner."""

import struct
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evaluation.emulated.build import CORE, built, sizes
from evaluation.emulated.machine import execute
from wbs._core.stage import Stage

M4F_FLAGS = ["-mcpu=cortex-m4", "-mthumb", "-mfloat-abi=hard", "-mfpu=fpv4-sp-d16"]
_SIGNALS = 8
_JOB = struct.Struct(f"<32s3I{_SIGNALS}I")
_OUTCOME = struct.Struct("<5I")


@dataclass(frozen=True, eq=False)
class Job:
    """A stage's config, and its input: signals of one length, of which some may be None, or else records."""

    stage: Stage[Any]
    config: Any
    signals: Sequence[NDArray[Any] | None] = ()
    records: NDArray[np.void] = field(default_factory=lambda: np.zeros(0, []))
    block: int = 16  # frames in each push, as a device would buffer them

    @property
    def count(self) -> int:
        """Of frames or records."""
        return next((len(signal) for signal in self.signals if signal is not None), len(self.records))

    def packed(self) -> bytes:
        """As the runner reads it."""
        widths = [0 if signal is None else int(np.prod(signal.shape[1:])) for signal in self.signals]
        given = (self.stage.fitted(self.config, widths) if self.config else b"") + self.records.tobytes()
        frames = self.count if self.signals else 0
        head = _JOB.pack(
            self.stage.name.encode(), frames, self.block, len(given), *(widths + [0] * _SIGNALS)[:_SIGNALS]
        )
        return head + b"".join(np.asarray(s, "<f4").tobytes() for s in self.signals if s is not None) + given


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a job gave, and what it cost in bytes and instructions. Only the M4F measures them all."""

    state: int
    stack: int
    instructions: int
    events: NDArray[Any]  # or samples
    rest: bytes  # the events' details, and the answer to the stage's query

    def bits(self) -> bytes:
        """All that must be the same on every processor."""
        return self.events.tobytes() + self.rest


def run(target: str, jobs: Sequence[Job]) -> list[Outcome]:
    output = BytesIO(execute(target, "runner", b"".join(job.packed() for job in jobs)))
    outcomes = []
    for job in jobs:
        *costs, events, rest = _OUTCOME.unpack(output.read(_OUTCOME.size))
        outcomes.append(
            Outcome(*costs, np.frombuffer(output.read(events), job.stage.event or "<f4"), output.read(rest))
        )
    return outcomes


def flash(stage: Stage[Any]) -> int:
    """The bytes of the stage's driver on the M4F, linked with only what it needs of the core and the C library."""
    folder, entry = built("m4f"), f"{stage.name.title().replace('_', '')}Entry"
    (driver,) = folder.glob("**/runner/main.cpp.obj")
    names = subprocess.check_output(["arm-none-eabi-nm", "--just-symbols", driver], text=True).split()
    (symbol,) = (name for name in names if name.startswith(f"_ZN3wbs6stages5driveINS0_{len(entry)}{entry}E"))
    options = f"-Wl,--gc-sections,--entry={symbol},--require-defined={symbol},--unresolved-symbols=ignore-all"
    link = ["arm-none-eabi-g++", *M4F_FLAGS, "-fno-lto", "-nostartfiles", "--specs=nano.specs", options]
    with tempfile.TemporaryDirectory() as name:
        image = Path(name) / "stage.elf"
        subprocess.check_call(
            [*link, f"-T{CORE / 'boards/mps2/mps2.ld'}", driver, folder / "core/libwbs_core.a", "-o", image]
        )
        return sizes(image)[0]
