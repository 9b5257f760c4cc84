"""The WHO class of a reading, with the limits of D'Angelo, Lohmann and Lueth."""

WHO_CLASSES = ("normal", "high", "hypertension")


def who_class(systolic: float, diastolic: float) -> int:
    """A position in `WHO_CLASSES`. The higher class of the two numbers, in mmHg, wins."""
    return 2 if systolic >= 140 or diastolic >= 90 else 1 if systolic >= 130 or diastolic >= 85 else 0
