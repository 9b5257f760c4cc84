"""Simulated wearers, whose true vital signs are known."""

from wbs.sim._finger import FingerModel

__all__ = ["FingerModel"]
