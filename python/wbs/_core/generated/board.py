"""Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file."""

from typing import Literal

FULL_SCALE = 16777215
Input = Literal[
    "ecg",
    "scg",
    "photodiode_0",
    "photodiode_1",
    "photodiode_2",
    "acc_x",
    "acc_y",
    "acc_z",
    "cuff",
    "temperature",
    "battery",
    "button",
]
INPUTS: tuple[Input, ...] = (
    "ecg",
    "scg",
    "photodiode_0",
    "photodiode_1",
    "photodiode_2",
    "acc_x",
    "acc_y",
    "acc_z",
    "cuff",
    "temperature",
    "battery",
    "button",
)

FULL_DRIVE = 1023
Output = Literal["red_led", "infrared_led", "offset_0", "offset_1", "offset_2", "ecg_power", "pump", "valve"]
OUTPUTS: tuple[Output, ...] = (
    "red_led",
    "infrared_led",
    "offset_0",
    "offset_1",
    "offset_2",
    "ecg_power",
    "pump",
    "valve",
)

Urgency = Literal["", "notice", "alarm"]
URGENCIES: tuple[Urgency, ...] = ("", "notice", "alarm")
