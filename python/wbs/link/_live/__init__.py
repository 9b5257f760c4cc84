"""The page of `wbs record --live`."""

from wbs.link._live._page import LivePage

__all__ = ["LivePage"]
