"""Models for choosing hardware: the finger in its ring, and the battery."""
