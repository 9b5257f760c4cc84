"""Recordings from WFDB, EDF, BDF, CSV and capture files."""

from wbs.io._kinds import Kind
from wbs.io._read import read
from wbs.io._recording import Recording, Signal

__all__ = ["Kind", "Recording", "Signal", "read"]
