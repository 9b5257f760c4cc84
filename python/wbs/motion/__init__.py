"""What an accelerometer tells about its wearer."""

from wbs.motion._falls import FallDetector, detect_falls

__all__ = ["FallDetector", "detect_falls"]
