"""What other packages may use of `wbs.validation`, beyond its public names."""

from wbs.validation._beat_files import RecordMatch, match_files, pool_records
from wbs.validation._tables import compare_columns

__all__ = ["RecordMatch", "compare_columns", "match_files", "pool_records"]
