"""What other packages may use of `wbs.alarms`, beyond its public names."""

from wbs.alarms._alarm import REASONS, reason_text
from wbs.alarms._monitor import settled

__all__ = ["REASONS", "reason_text", "settled"]
