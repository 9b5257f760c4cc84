from collections.abc import Sequence

from wbs._arrays import Samples, Table

class Monitor:
    def __init__(self, fs: float, wrist: bool, limits: Sequence[float], curve: Sequence[float], /) -> None: ...
    def push(self, chunks: Sequence[Samples | None], frames: int, /) -> Table:
        """`chunks` are ECG, PPG, red, infrared, SpO2, acceleration and a reference photodiode."""
    def flush(self) -> Table: ...

def vf_windows(lead: Samples, fs: float, /) -> Table: ...
