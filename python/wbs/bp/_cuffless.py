"""Pressure from pulse timing."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wbs._arrays import Table
from wbs._base.errors import InputError
from wbs._core.generated.bp import CUFFLESS
from wbs.bp._profile import Profile, numbers_of

ProfileOption = Profile | str | os.PathLike[str]


def cuffless_pressure(transit: Table, profile: ProfileOption) -> Table:
    """Estimate the pressure in each window of a `transit_times` table, by a `Profile` or its file.

    Returns `start end systolic diastolic pulse_pressure quality outside`, in mmHg. A window of doubtful timing, or
    without what the profile's model needs, is NaN with a quality of 0. `quality` is that of the timing, and says
    nothing of how well the model fits the wearer. `outside` marks an estimate more than 30 mmHg systolic or 20
    diastolic beyond the calibration's readings. `pulse_pressure` comes from the SCG's amplitude alone, and only with
    the model `ln_ptt_sa`.

    Each row depends on its own window alone, so a live stream can be given in pieces.
    """
    start, end = column(transit, "start"), column(transit, "end")
    windows = CUFFLESS.records(len(start))
    with np.errstate(over="ignore"):
        for name in ("pat", "ptt", "sa", "quality"):
            windows[name] = column(transit, name)
    pressures = CUFFLESS.open(numbers_of(as_profile(profile))).take(windows.tobytes())
    pressures["start"], pressures["end"] = start, end  # which need not lie on the core's clock
    return pressures


def as_profile(profile: ProfileOption) -> Profile:
    """The profile itself, or the one in a file."""
    return profile if isinstance(profile, Profile) else Profile.load(profile)


def column_names(table: Any) -> tuple[str, ...]:
    """The columns of a structured array; none for anything else."""
    return (table.dtype.names or ()) if isinstance(table, np.ndarray) else ()


def column(table: Table, name: str) -> NDArray[np.float64]:
    """A column as floats. A table may lack any of the timings, which are then missing."""
    if name in column_names(table):
        return np.asarray(table[name], dtype=np.float64)
    if name in ("pat", "ptt", "sa") and column_names(table):
        return np.full(len(table), np.nan)
    raise InputError(f"the table must be a structured array with the column {name!r}")
