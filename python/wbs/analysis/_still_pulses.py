"""What the stages share that read the form of the pulse wave, which motion spoils."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wbs._arrays import Table
from wbs._signals.source import Floats
from wbs.analysis import _sensors
from wbs.analysis._job import Job, Streamer
from wbs.analysis._stages.motion import Motion
from wbs.analysis._stages.pulses import Pulses
from wbs.analysis._stages.verdicts import Verdicts


class _Meter(Streamer, Protocol):
    def push(self, chunk: ArrayLike) -> Table: ...


def feed_best_channel(job: Job, build: Callable[[float], _Meter]) -> Callable[[], Table] | None:
    """Like `job.feed`, in pass 2, for the best optical channel as recorded. None without one."""
    if (best := job.result(Pulses).best) is None:
        return None
    channel = best.channel
    meter = build(channel.fs)
    return job.feed(meter, lambda block: meter.push(_sensors.light(job, block, [channel], channel)[:, 0]))


def moving(job: Job, starts: Floats, ends: Floats) -> NDArray[np.bool_]:
    """Whether motion, or the lack of a pulse, spoils the wave within each span."""
    pulses = job.result(Pulses)
    is_spoiled = job.result(Motion).during(starts, ends) & ~pulses.withstands(starts, ends)
    return is_spoiled | pulses.disturbed(starts, ends) | job.result(Verdicts).arrested(starts, ends)


def blank(windows: Table, spoiled: NDArray[np.bool_]) -> None:
    """Take the readings out of these windows."""
    for name in windows.dtype.names or ():
        if name not in ("start", "end"):
            windows[name][spoiled] = 0 if name == "quality" else np.nan
