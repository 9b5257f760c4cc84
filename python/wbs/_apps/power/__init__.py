"""`wbs design power`: a battery's life from a budget of currents."""

from wbs._apps.power._budget import find_budget, load_budget

__all__ = ["find_budget", "load_budget"]
