"""What other packages may use of `wbs.ppg`, beyond its public names."""

from wbs.ppg._oximetry import TEXTBOOK_CURVE, as_cubic

__all__ = ["TEXTBOOK_CURVE", "as_cubic"]
