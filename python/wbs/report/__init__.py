"""An analysis as files: an offline page, CSV tables and a JSON summary."""

from wbs.report._save import save

__all__ = ["save"]
