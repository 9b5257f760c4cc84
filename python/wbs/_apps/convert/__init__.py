"""`wbs convert`: a recording, with its beats or its vitals, in another format."""

from wbs._apps.convert._files import convert

__all__ = ["convert"]
