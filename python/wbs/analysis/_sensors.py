"""Channels that stages use together: light less its ambient part, and what senses motion."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wbs import ppg
from wbs._signals.source import Channel
from wbs.analysis._block import Block
from wbs.analysis._job import Job
from wbs.io import Kind

Samples = NDArray[np.floating[Any]]

_GRAVITY = (0.5, 2.0)  # g; a wearer's median acceleration lies well within


def optical(job: Job) -> list[Channel]:
    """The channels that carry a pulse, those that usually carry it best first."""
    return job.channels(Kind.PPG, Kind.IR, Kind.RED)


def light(job: Job, block: Block, channels: Sequence[Channel], like: Channel) -> Samples:
    """Optical channels as columns at the rate of `like`, less the ambient light if recorded."""
    columns = block.aligned(channels, like)
    ambient = job.channels(Kind.AMBIENT)[:1]
    if not ambient or ambient[0].unit != channels[0].unit:
        return columns
    dark = block.aligned(ambient, like)[:, 0]
    return ppg.subtract_ambient(columns, dark)


def accelerometer(job: Job) -> list[Channel]:
    """Two or three axes, if they are in g. With no unit stated, gravity has to show that."""
    axes = job.channels(Kind.ACC)[:3]
    if len(axes) < 2:
        return []
    if all(axis.unit == "g" for axis in axes):
        return axes
    size = np.linalg.norm(Block(job.source, 0, 60).aligned(axes, axes[0]), axis=1)
    size = size[np.isfinite(size)]
    return axes if len(size) and _GRAVITY[0] < np.median(size) < _GRAVITY[1] else []


def motion_sensor(job: Job) -> list[Channel]:
    """The accelerometer, or else a reference photodiode, or else nothing."""
    return accelerometer(job) or job.channels(Kind.REFERENCE)[:1]


def motion(job: Job, block: Block, sensor: Sequence[Channel], like: Channel) -> Samples:
    """A motion sensor's samples at the rate of `like`: columns for axes, 1-D for a photodiode."""
    if sensor[0].kind is Kind.ACC:
        return block.aligned(sensor, like)
    return light(job, block, sensor, like)[:, 0]
