"""What other packages may use of `wbs.sim`, beyond its public names."""

from wbs.sim._demo import demo_recording
from wbs.sim._devices import Device, recorder
from wbs.sim._files import save
from wbs.sim._finger import MAX_DISPLACEMENT, MAX_HALF_ANGLE, direction
from wbs.sim._optics import Array, Value

__all__ = [
    "MAX_DISPLACEMENT",
    "MAX_HALF_ANGLE",
    "Array",
    "Device",
    "Value",
    "demo_recording",
    "direction",
    "recorder",
    "save",
]
