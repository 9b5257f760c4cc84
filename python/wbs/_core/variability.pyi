import numpy as np
from numpy.typing import NDArray

from wbs._arrays import Table

class VariabilityMeter:
    def __init__(self, window: float, /) -> None: ...
    def push(
        self, times: NDArray[np.float64], after_gap: NDArray[np.bool_], quality: NDArray[np.float64], /
    ) -> Table: ...
    def flush(self) -> Table: ...
