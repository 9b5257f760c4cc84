"""What other packages may use of `wbs.link`, beyond its public names."""

from wbs._core.generated.link import ClockChanged
from wbs.link._connection import check
from wbs.link._messages import CLASSES, Command
from wbs.link._playback._open import open_capture
from wbs.link._port import ports
from wbs.link._wording import described

__all__ = [
    "CLASSES",
    "ClockChanged",
    "Command",
    "check",
    "described",
    "open_capture",
    "ports",
]
