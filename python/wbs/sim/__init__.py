"""Simulated wearers, whose true vital signs are known."""
