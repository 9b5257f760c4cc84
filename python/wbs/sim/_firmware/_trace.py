"""One boot of a virtual device, kept so that another processor can replay it."""

from dataclasses import dataclass, field

from wbs.sim._body._waves import Table


@dataclass
class Trace:
    """To replay: start the device on a new `SimulatedBoard`. In each period deliver, run, and collect everything."""

    kind: str
    rate_hz: int
    id: int
    gain: float
    page_size: int
    storage: bytes  # before the boot
    frames: list[Table] = field(default_factory=list)  # of `FRAME`; one for each period, once concatenated
    deliveries: list[tuple[int, bytes]] = field(default_factory=list)  # before that period; they always fit
    sent: bytearray = field(default_factory=bytearray)
    digest: int = 0  # the board's, at the end
