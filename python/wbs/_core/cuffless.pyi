import numpy as np
from numpy.typing import NDArray

from wbs._arrays import Floats, Table

class Estimator:
    def __init__(self, model: int, delay: float, sa: float, equations: Floats, ranges: Floats, /) -> None: ...
    def estimate(self, windows: NDArray[np.float64], /) -> Table: ...
