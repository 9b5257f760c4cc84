"""`wbs design ring`: the search for a ring's layout on the finger model, and its page."""

from wbs._apps.ring._layout import Demands, Layout, describe, limits_reached, search
from wbs._apps.ring._page import comparison, conditions, save_ring

__all__ = ["Demands", "Layout", "comparison", "conditions", "describe", "limits_reached", "save_ring", "search"]
