"""Where a cohort's results lie."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from wbs._apps.cohort._table import FORMAT_VERSION, Row
from wbs._base.atomic import write_text
from wbs._base.errors import InputError
from wbs._base.lock import try_lock
from wbs._base.spreadsheet import csv_text
from wbs._base.versions import refuse_later
from wbs.io._internal import COHORT_MARK, COHORT_RESULTS, COHORT_TABLE

MARK, TABLE, RESULTS = COHORT_MARK, COHORT_TABLE, COHORT_RESULTS


@contextmanager
def claimed(out: Path, recordings: Path) -> Iterator[None]:
    """Make `out` a cohort's folder, for this command alone."""
    if recordings.resolve().is_relative_to((out / RESULTS).resolve()):
        raise InputError(f"the results would go among the recordings in {recordings}; choose another --out")
    if not (out / MARK).exists():
        for name in (TABLE, RESULTS):
            if (out / name).exists():
                raise InputError(f"{out / name} is in the way of the results; choose another --out")
    refuse_later(out / MARK, FORMAT_VERSION)
    out.mkdir(parents=True, exist_ok=True)
    with (out / MARK).open("ab") as mark:
        is_ours = True
        with suppress(OSError):  # some clusters' file systems have no locks
            is_ours = try_lock(mark.fileno())
        if not is_ours:
            raise InputError(f"another wbs analyze is writing to {out}; wait for it, or choose another --out")
        if not (out / MARK).stat().st_size:
            mark.write(json.dumps({"format_version": FORMAT_VERSION}).encode() + b"\n")
            mark.flush()
        yield


def share_plotly(out: Path) -> str:
    """Write the script that all reports load, and return its name. Older reports keep the version that they had."""
    from plotly.offline import get_plotlyjs, get_plotlyjs_version

    script = out / f"plotly-{get_plotlyjs_version()}.min.js"
    if not script.exists():
        write_text(script, get_plotlyjs())
    return script.name


def write_table(out: Path, rows: Sequence[Row]) -> None:
    """Replace the table."""
    write_text(out / TABLE, csv_text([rows[0].keys(), *(row.values() for row in rows)]))
