"""Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file."""

from typing import Literal

TRUSTED = 0.5
Status = Literal["ok", "bad_rate", "bad_parameter", "over_capacity", "newer_storage", "not_ready"]
STATUSES: tuple[Status, ...] = ("ok", "bad_rate", "bad_parameter", "over_capacity", "newer_storage", "not_ready")
