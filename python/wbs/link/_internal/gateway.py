"""Forwarding to a center. A door of its own, since it loads Pydantic and TLS."""

from wbs.link._gateway._forwarding import Gateway
from wbs.link._gateway._uplink import Uplink

__all__ = ["Gateway", "Uplink"]
