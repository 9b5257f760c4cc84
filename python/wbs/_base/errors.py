"""The error for faults in what a user gave, as opposed to faults in this package."""


class InputError(ValueError):
    """A value, option, file or port cannot be used. The message is one line with the cause and, if any, the cure."""
