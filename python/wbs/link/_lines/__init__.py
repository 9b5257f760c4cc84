"""A board that prints numbers in place of frames."""
