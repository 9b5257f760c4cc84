"""Measurements from the photoplethysmogram."""

from wbs.ppg._heart_rate import HeartRateTracker, heart_rate

__all__ = ["HeartRateTracker", "heart_rate"]
