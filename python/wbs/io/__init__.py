"""Recordings from WFDB, EDF, BDF, CSV and capture files."""

from wbs._signals.kinds import Kind
from wbs._signals.recording import Recording, Signal
from wbs.io._read import read

__all__ = ["Kind", "Recording", "Signal", "read"]
