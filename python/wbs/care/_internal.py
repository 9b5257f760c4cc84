"""What other packages may use of `wbs.care`, beyond its public names."""

from wbs.care._limits import PARAMETERS, SETS, ZONES, StatedLimits, as_limits, edges_of
from wbs.care._triage import CAUSES, CHOICES, PATTERNS, SENSORS, STATES
from wbs.care._zones import WHO_CLASSES, ZONE_NAMES

__all__ = [
    "CAUSES",
    "CHOICES",
    "PARAMETERS",
    "PATTERNS",
    "SENSORS",
    "SETS",
    "STATES",
    "WHO_CLASSES",
    "ZONES",
    "ZONE_NAMES",
    "StatedLimits",
    "as_limits",
    "edges_of",
]
