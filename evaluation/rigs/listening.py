"""What a host hears of a virtual device."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from evaluation.datasets import Array
from wbs import link
from wbs.link._codec import Losses


@dataclass
class Heard:
    """Each frame once, though a stored one is sent until it is acknowledged."""

    frames: list[link.Frame]
    runs: list[link.SampleRun]
    losses: Losses

    @classmethod
    def of(cls, sent: bytes) -> "Heard":
        decoder = link.Decoder()
        batch = decoder.push(sent)
        return cls(
            list({(f.boot, f.stored, f.sequence): f for f in batch.frames}.values()), batch.samples, decoder.losses
        )

    def columns(self, kind: type, *names: str) -> list[Array]:
        """The device times of one kind of message in seconds, and then these of its fields."""
        found = [frame for frame in self.frames if isinstance(frame.message, kind)]
        fields: list[Any] = [[getattr(frame.message, name) for frame in found] for name in names]
        return [np.array([frame.time_ms / 1000 for frame in found]), *map(np.array, fields)]

    def raised(self) -> list[tuple[str, float]]:
        """Each alarm's kind and time."""
        return [
            (str(frame.message.kind), frame.time_ms / 1000)
            for frame in self.frames
            if isinstance(frame.message, link.Alarm) and frame.message.raised
        ]

    def samples(self) -> Array:
        """A column for each channel, if there was no gap."""
        (run,) = self.runs
        return run.values()
