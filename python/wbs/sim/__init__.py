"""Simulated wearers, whose true vital signs are known."""

from wbs.sim._devices import record
from wbs.sim._finger import FingerModel
from wbs.sim._scenario import Change, Scenario
from wbs.sim._virtual import Wearer
from wbs.sim._virtual_device import VirtualDevice

__all__ = ["Change", "FingerModel", "Scenario", "VirtualDevice", "Wearer", "record"]
