"""What the times of heartbeats or pulses tell."""

from wbs.hrv._variability import VariabilityMeter, variability

__all__ = ["VariabilityMeter", "variability"]
