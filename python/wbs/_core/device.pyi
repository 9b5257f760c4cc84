from typing import Final

import numpy as np
from numpy.typing import NDArray

PAGE_SIZE: int

class Rig:
    powered: Final[bool]
    pump: Final[bool]
    valve: Final[float]
    shown: Final[tuple[int, bytes]]  # the urgency and the text
    digest: Final[int]
    gain: Final[float]
    storage: Final[bytes]
    def __init__(self, kind: int, rate_hz: int, device_id: int, /) -> None: ...
    def run(self, frames: NDArray[np.float32], /) -> tuple[int, bytes, list[tuple[int, bytes]]]: ...
    def write(self, data: bytes, /) -> None: ...
    def reboot(self) -> None: ...
    def cut_power(self, after_bytes: int, /) -> None: ...
