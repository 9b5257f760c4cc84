"""Writing a recording as WFDB, EDF+ or CSV."""

from wbs.io._write._clock import Clock
from wbs.io._write._csv import write_events, write_readings, write_rows, write_samples
from wbs.io._write._edf import write_edf
from wbs.io._write._output import Output
from wbs.io._write._wfdb import write_wfdb
from wbs.io._write._wfdb_beats import write_beats

__all__ = [
    "Clock",
    "Output",
    "write_beats",
    "write_edf",
    "write_events",
    "write_readings",
    "write_rows",
    "write_samples",
    "write_wfdb",
]
