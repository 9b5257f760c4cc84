"""Risk zones of vital signs, and when to remeasure or alert a monitoring center."""

from wbs._core.generated.care import Finding
from wbs.care._limits import Limits
from wbs.care._triage import Decision, Triage
from wbs.care._zones import who_class, zone

__all__ = ["Decision", "Finding", "Limits", "Triage", "who_class", "zone"]
