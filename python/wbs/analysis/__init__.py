"""From a recording to tables of vital signs and a summary."""

from wbs.analysis._analyze import Analysis, analyze

__all__ = ["Analysis", "analyze"]
