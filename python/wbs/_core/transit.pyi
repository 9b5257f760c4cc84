import numpy as np
from numpy.typing import NDArray

from wbs._arrays import Samples, Table

class Meter:
    def __init__(self, fs: float, /) -> None: ...
    def push(self, ecg: Samples, ppg: Samples, scg: Samples | None, /) -> Table: ...
    def flush(self) -> Table: ...
    def clearest(self) -> tuple[float, NDArray[np.float64], NDArray[np.float64]]:
        """The best window's end (0 if none), and its averaged PPG and SCG as rows of time and value."""
