"""Measurements from the photoplethysmogram."""

from wbs.ppg._artifacts import MotionCanceler, MotionDetector, cancel_motion, detect_motion, subtract_ambient
from wbs.ppg._heart_rate import HeartRateTracker, heart_rate
from wbs.ppg._oximetry import Oximeter, spo2
from wbs.ppg._pulses import PulseDetector, detect_pulses, usable_share

__all__ = [
    "HeartRateTracker",
    "MotionCanceler",
    "MotionDetector",
    "Oximeter",
    "PulseDetector",
    "cancel_motion",
    "detect_motion",
    "detect_pulses",
    "heart_rate",
    "spo2",
    "subtract_ambient",
    "usable_share",
]
