"""The host's side of firmware_shared/boards/runner."""

import struct
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from evaluation.emulated.build import CORE, built, sizes
from evaluation.emulated.machine import execute

M4F_FLAGS = ["-mcpu=cortex-m4", "-mthumb", "-mfloat-abi=hard", "-mfpu=fpv4-sp-d16"]

_SIGNALS = 5
_JOB = struct.Struct(f"<32sfI{_SIGNALS}I")
_OUTCOME = struct.Struct("<4I")
_FLOAT_MARK, _ROW_END = 0x7FF0_0001, 0x7FF0_0002


class Job:
    """Signals of one rate and length, as float32."""

    def __init__(self, fs: float, *signals: ArrayLike) -> None:
        self.fs = fs
        self.signals = [np.ascontiguousarray(signal, "<f4") for signal in signals]
        (self.count,) = {len(signal) for signal in self.signals}

    def packed(self, driver: str) -> bytes:
        """As the runner reads it."""
        channels = [int(np.prod(signal.shape[1:])) for signal in self.signals] + [0] * _SIGNALS
        head = _JOB.pack(driver.encode(), self.fs, self.count, *channels[:_SIGNALS])
        return head + b"".join(signal.tobytes() for signal in self.signals)


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a job gave, and what it cost in bytes and instructions. Only the M4F measures them all."""

    state: int
    stack: int
    instructions: int
    words: NDArray[np.int64]

    def rows(self) -> list[list[float]]:
        """The words as numbers."""
        marks = self.words >> 32
        values = np.where(marks == _FLOAT_MARK, self.words.astype(np.uint32).view(np.float32), self.words)
        return [row[:-1].tolist() for row in np.split(values, np.flatnonzero(marks == _ROW_END) + 1)[:-1]]


def run(target: str, driver: str, jobs: Sequence[Job]) -> list[Outcome]:
    output = BytesIO(execute(target, "runner", b"".join(job.packed(driver) for job in jobs)))
    outcomes = []
    for _ in jobs:
        *costs, words = _OUTCOME.unpack(output.read(_OUTCOME.size))
        outcomes.append(Outcome(*costs, np.frombuffer(output.read(8 * words), "<i8", words)))
    return outcomes


def flash(driver: str) -> int:
    """The bytes of the driver on the M4F, linked with only what it needs of the core and the C library."""
    symbol, folder = f"_ZN3wbs6runner{len(driver)}{driver}ERNS0_3RunE", built("m4f")
    options = f"-Wl,--gc-sections,--entry={symbol},--require-defined={symbol},--unresolved-symbols=ignore-all"
    link = ["arm-none-eabi-g++", *M4F_FLAGS, "-fno-lto", "-nostartfiles", "--specs=nano.specs", options]
    with tempfile.TemporaryDirectory() as name:
        image = Path(name) / "stage.elf"
        inputs = [f"-T{CORE / 'boards/mps2/mps2.ld'}", folder / "libdrivers.a", folder / "core/libwbs_core.a"]
        subprocess.check_call([*link, *inputs, "-o", image])
        return sizes(image)[0]
