"""The error for faults in what a user gave, as opposed to faults in this package."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A value, option, file or port cannot be used. The message is one line with the cause and, if any, the cure."""


@contextmanager
def decoding(what: str) -> Iterator[None]:
    """Blame the file for whatever a third-party decoder raises, since they raise anything."""
    try:
        yield
    except (InputError, OSError, MemoryError):
        raise
    except Exception as error:
        detail = " ".join(str(error).split())[:120] or type(error).__name__
        raise InputError(f"{what} is damaged ({detail})") from error
