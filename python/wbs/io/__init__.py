"""Recordings from WFDB, EDF, BDF, CSV and capture files."""

from wbs._recording._kinds import Kind
from wbs._recording._signals import Recording, Signal
from wbs.io._read import read

__all__ = ["Kind", "Recording", "Signal", "read"]
