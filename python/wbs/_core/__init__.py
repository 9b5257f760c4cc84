"""The compiled core. Each path is one build of it; the chosen one adds a submodule for each topic to this package."""

import os
import sys
from importlib import import_module

from wbs._core._baseline import usable_paths

USABLE_PATHS = tuple(usable_paths())
PATH = os.environ.get("WBS_SIMD") or USABLE_PATHS[-1]
if PATH not in USABLE_PATHS:
    raise OSError(
        f"WBS_SIMD is {PATH!r}, which this machine or this build lacks; "
        f"unset it, or choose from {', '.join(USABLE_PATHS)}"
    )
import_module(f"{__name__}._{PATH}").bind_topics(sys.modules[__name__])
