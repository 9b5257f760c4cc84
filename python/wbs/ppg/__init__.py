"""Measurements from the photoplethysmogram."""

from wbs.ppg._artifacts import MotionCanceler, MotionDetector, cancel_motion, detect_motion, subtract_ambient
from wbs.ppg._breathing import BreathingPauseDetector, RespirationMeter, detect_breathing_pauses, respiration_rate
from wbs.ppg._desaturation import DesaturationDetector, Desaturations, detect_desaturations
from wbs.ppg._heart_rate import HeartRateTracker, heart_rate
from wbs.ppg._oximetry import Oximeter, spo2
from wbs.ppg._pulses import PulseDetector, detect_pulses, usable_share
from wbs.ppg._second_derivative import SecondDerivativeMeter, second_derivative

__all__ = [
    "BreathingPauseDetector",
    "DesaturationDetector",
    "Desaturations",
    "HeartRateTracker",
    "MotionCanceler",
    "MotionDetector",
    "Oximeter",
    "PulseDetector",
    "RespirationMeter",
    "SecondDerivativeMeter",
    "cancel_motion",
    "detect_breathing_pauses",
    "detect_desaturations",
    "detect_motion",
    "detect_pulses",
    "heart_rate",
    "respiration_rate",
    "second_derivative",
    "spo2",
    "subtract_ambient",
    "usable_share",
]
