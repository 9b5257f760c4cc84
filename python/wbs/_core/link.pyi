from typing import Any

import numpy as np
from numpy.typing import NDArray

_Frame = tuple[int, dict[str, Any] | None, bytes, int, int, int, int, int, int, bool, int]
_Run = tuple[int, int, int, int, NDArray[np.int32], NDArray[np.int64]]

class Decoder:
    def push(self, chunk: bytes, /) -> tuple[list[_Frame], list[_Run]]: ...
    def losses(self) -> dict[str, int]: ...

def encode(body: dict[str, Any] | bytes, header: dict[str, int], /) -> bytes: ...
def default_settings() -> dict[str, Any]: ...
