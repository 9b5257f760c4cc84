"""An even sampling grid, with its gaps, from timestamps that may be rounded or jittered."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wbs.io._errors import InputError
from wbs.io._source import Floats

Rows = NDArray[np.int64]
Stamps = Callable[[], Iterator[Floats]]  # seconds since the first row, in chunks, from the top

_DRIFT = 1e-3  # of the elapsed time; ten times what two poor crystals disagree by
# A stray timestamp must not turn a small file into days of NaN.
_FREE_GAP_SAMPLES = 10_000_000
_GAP_SAMPLES_PER_ROW = 100


@dataclass(frozen=True)
class Grid:
    """Run `i` begins at row `rows[i]` of the table, which is sample `samples[i]` of the signal."""

    fs: float
    rows: Rows
    samples: Rows


def fit_grid(stamps: Stamps, total_rows: int) -> Grid:
    """Find the rate and the gaps, and refuse stamps that no even grid explains."""
    longest = _longest_step(next(stamps()))
    seconds, rows = 0.0, 0
    run_rows, run_times = [0], [0.0]
    for row, time in _ticks(stamps):
        steps, counts = np.diff(time), np.diff(row)
        if (steps < 0).any():
            at = int(np.argmax(steps < 0))
            raise InputError(
                f"time runs backward by {-steps[at]:.6g} s at data row {row[at + 1] + 1}; sort the rows, oldest first"
            )
        gap = steps > longest
        # Where rows share a stamp, the first group may be incomplete and would bias the rate.
        even = ~gap & ((row[:-1] > 0) | (counts == 1))
        seconds += steps[even].sum()
        rows += counts[even].sum()
        run_rows += row[1:][gap].tolist()
        run_times += time[1:][gap].tolist()
    if not rows:
        raise InputError("the times are too few to give a rate; remove them and give --fs")
    fs = float(rows / seconds)
    whole = round(fs)
    # Prefer a whole number unless the stamps can tell the difference.
    fs = float(whole) if abs(fs - whole) * seconds < 0.5 else float(f"{fs:.9g}")

    first_rows = np.array(run_rows)
    missing = np.maximum.accumulate(np.round(np.array(run_times) * fs) - first_rows)
    if missing[-1] > _FREE_GAP_SAMPLES + _GAP_SAMPLES_PER_ROW * total_rows:
        at = int(np.argmax(np.diff(missing))) + 1
        jump = (missing[at] - missing[at - 1]) / fs
        raise InputError(f"time jumps by {jump:.6g} s at data row {run_rows[at] + 1}; split it there")
    grid = Grid(fs, first_rows, first_rows + missing.astype(np.int64))
    _check_drift(stamps, grid, longest)
    return grid


def _longest_step(times: Floats) -> float:
    """The longest step between stamps that is still no gap."""
    steps = np.diff(times)
    steps = steps[steps > 0]
    if not len(steps):
        return np.inf
    low, usual = np.percentile(steps, [1, 50], method="lower")
    if low > 0.75 * usual:
        return float(1.5 * usual)
    # Jitter and rounding make short steps as well as long ones, and lost samples only long ones.
    return float(max(2.5 * usual, 1.5 * np.percentile(steps, 95, method="lower")))


def _ticks(stamps: Stamps) -> Iterator[tuple[Rows, Floats]]:
    """The rows at which the stamp changes. Each chunk begins with the last of the one before."""
    row, time, done = np.zeros(1, np.int64), np.zeros(1), 0
    for times in stamps():
        changes = np.flatnonzero(np.diff(times, prepend=time[-1]))
        row, time = np.append(row[-1], done + changes), np.append(time[-1], times[changes])
        done += len(times)
        yield row, time


def _check_drift(stamps: Stamps, grid: Grid, longest: float) -> None:
    for row, time in _ticks(stamps):
        run = np.searchsorted(grid.rows, row, side="right") - 1
        error = np.abs((grid.samples[run] + row - grid.rows[run]) / grid.fs - time)
        if (off := error > max(2 * longest, 0.1) + _DRIFT * time).any():
            raise InputError(
                f"the rate is not constant: by data row {row[np.argmax(off)] + 1} the times have "
                f"left an even {grid.fs:.6g} Hz; resample the table or split it"
            )
