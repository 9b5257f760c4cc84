"""Simulated wearers, whose true vital signs are known."""

from typing import TYPE_CHECKING

from wbs.sim._body._scenario import Change, Scenario
from wbs.sim._body._wearer import Wearer
from wbs.sim._devices import record
from wbs.sim._finger import FingerModel

__all__ = ["Change", "FingerModel", "Scenario", "VirtualDevice", "Wearer", "record"]

if TYPE_CHECKING:
    from wbs.sim._firmware._device import VirtualDevice
else:

    def __getattr__(name: str) -> object:
        # A virtual device runs the detectors, which the wearer must do without.
        if name != "VirtualDevice":
            raise AttributeError(f"module 'wbs.sim' has no attribute {name!r}; it has {', '.join(__all__)}")
        from wbs.sim._firmware._device import VirtualDevice

        return VirtualDevice
