"""What a wearer presents to a simulated board, as in firmware_shared/boards/simulated_board.hpp."""

from collections.abc import Sequence
from types import EllipsisType

import numpy as np

from wbs.sim._body._waves import Table
from wbs.sim._body._wearer import Wearer

FRAME = np.dtype(
    [
        *((name, "<f4") for name in ("ecg", "scg", "red")),
        *((name, "<f4", 3) for name in ("ir", "ambient", "acc")),
        *((name, "<f4") for name in ("cuff", "temperature", "battery", "button", "stalled")),
    ]
)
_AMBIENT_DELAYS = np.array([0, 250e-6, 500e-6])  # s into the period
_FIELDS: dict[str, tuple[str, int | EllipsisType]] = {
    "ir": ("ir", 0),
    "reference": ("ir", 1),
    "chest": ("ir", ...),
    "trunk_acc": ("acc", ...),
}


def coming_frames(wearer: Wearer, most: int, sensors: Sequence[str]) -> Table:
    """From one to `most` frames of these sensors, if the cuff is left alone. The wearer's time stands still."""
    times, seen = wearer._preview(most, [name for name in sensors if name != "ambient"])
    frames = np.zeros(len(times), FRAME)
    frames["battery"] = 100
    for name, values in seen.items():
        field, column = _FIELDS.get(name, (name, ...))
        frames[field][:, column] = values
    if "ambient" in sensors:
        frames["ambient"] = wearer.ambient(times[:, None] + _AMBIENT_DELAYS)
    return frames
