"""Dataclasses from the core's rows, and results on their way into JSON."""

import math
from collections.abc import Iterable
from dataclasses import fields
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

_Record = TypeVar("_Record", bound="DataclassInstance")


def from_row(cls: type[_Record], row: Iterable[Any]) -> _Record:
    """A keyword-only dataclass from a value for each of its fields, in their order."""
    return cls(**{field.name: value for field, value in zip(fields(cls), row, strict=True)})


def json_ready(value: Any) -> Any:
    """Plain Python values, rounded to six decimals, with None for NaN."""
    if isinstance(value, dict):
        return {key: json_ready(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [json_ready(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return round(value, 6) if math.isfinite(value) else None
    return str(value) if isinstance(value, str) else value
