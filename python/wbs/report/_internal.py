"""What other packages may use of `wbs.report`, beyond its public names."""

from wbs.report._html import page
from wbs.report._save import check_spared, write_results
from wbs.report._section import Panel, duration_text, sections
from wbs.report._validation import agreement_lines

__all__ = ["Panel", "agreement_lines", "check_spared", "duration_text", "page", "sections", "write_results"]
