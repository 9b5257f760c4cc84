"""The ring's two photodiodes on a moving finger, tabulated from `FingerModel`.

The ring is a comfortable one without a pressure pad, so motion can swamp its pulse. The finger shifts with the hand's
acceleration, mostly along the main sensor's axis. The light is not linear in that shift, and the two photodiodes see
different directions of it, so the reference cannot explain the whole artifact.
"""

from functools import cache

import numpy as np

from wbs.sim._body._waves import Floats
from wbs.sim._finger import FingerModel, direction

MAIN, REFERENCE = 20.0, 225.0  # degrees: over an artery, and on the back of the finger, far from both

_MODEL = FingerModel(ring_radius=8.8)  # 12 mmHg all around
_REST = 0.05  # mm toward the main sensor, which leaves the reference on the side of low pressure
_PLAY = np.array([0.11, 0.04])  # mm either way, along that axis and across it; more would open a gap
_MM_PER_G = 0.2
_NODES = 41


def optics(angle: float, acc: Floats) -> tuple[Floats, Floats]:
    """For the hand's acceleration in g: the logarithm of the light over its resting level, and of a pulse's depth."""
    from scipy.ndimage import map_coordinates

    steady, depth = _tables(angle)
    if not acc.any():
        return np.zeros(len(acc)), np.full(len(acc), depth[_NODES // 2, _NODES // 2])
    shift = _MM_PER_G * np.array([0.8 * acc[:, 0] + 0.6 * acc[:, 2], acc[:, 1]])
    nodes = (1 + np.tanh(shift / _PLAY[:, None])) * (_NODES // 2)
    steady, depth = (map_coordinates(table, nodes, order=1, mode="nearest") for table in (steady, depth))
    return steady, depth


@cache
def _tables(angle: float) -> tuple[Floats, Floats]:
    along, across = _PLAY[:, None] * np.linspace(-1, 1, _NODES)
    center = (_REST + along[:, None] + 1j * across) * direction(MAIN)
    diastole, systole = (np.log(_MODEL.flux(np.abs(center), np.angle(center, deg=True), angle, w)) for w in (-1, 1))
    return diastole - diastole[_NODES // 2, _NODES // 2], diastole - systole
