"""What other packages may use of `wbs.alarms`, beyond its public names."""

from wbs.alarms._alarm import ARRESTS, REASONS, Sounding, reason_text, settled
from wbs.alarms._judge import Judge, Judgments

__all__ = ["ARRESTS", "REASONS", "Judge", "Judgments", "Sounding", "reason_text", "settled"]
