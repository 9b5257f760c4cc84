"""A quality runs from 0 to 1."""

TRUSTED = 0.5  # from here up
