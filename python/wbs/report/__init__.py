"""Results as files: offline pages, CSV tables and a JSON summary."""

from wbs.report._save import save
from wbs.report._validation import save_validation

__all__ = ["save", "save_validation"]
