"""What other packages may use of `wbs.validation`, beyond its public names."""

from wbs.validation._beat_files import match_files
from wbs.validation._tables import compare_columns

__all__ = ["compare_columns", "match_files"]
