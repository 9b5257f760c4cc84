"""The page of `wbs record --live`."""

from wbs._apps.live._page import LivePage

__all__ = ["LivePage"]
