"""What other packages may use of `wbs.care`, beyond its public names."""

from wbs.care._limits import BOUNDED_ZONES, SETS, StatedLimits, as_limits, edges_of, zone_limits

__all__ = ["BOUNDED_ZONES", "SETS", "StatedLimits", "as_limits", "edges_of", "zone_limits"]
