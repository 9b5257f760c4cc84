"""What other packages may use of `wbs.ecg`, beyond its public names."""

from wbs.ecg._known_beats import known_beat_delineator

__all__ = ["known_beat_delineator"]
