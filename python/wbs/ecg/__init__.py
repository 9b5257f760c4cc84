"""Electrocardiogram."""

from wbs.ecg._beats import BeatDetector, detect_beats

__all__ = ["BeatDetector", "detect_beats"]
