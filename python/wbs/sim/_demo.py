"""The recording behind `wbs demo`."""

from wbs.io import Recording
from wbs.sim._body._wearer import Wearer
from wbs.sim._devices import Recorder


def demo_recording() -> Recording:
    """The scenario `demo`, seen by a chest patch and a ring at once."""
    return Recorder(Wearer("demo", 250), ("ecg", "scg", "red", "ir", "ambient", "acc")).whole()
