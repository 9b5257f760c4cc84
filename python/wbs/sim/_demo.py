"""The recording behind `wbs demo`."""

import numpy as np

from wbs.io import Kind, Recording, Signal
from wbs.sim._wearer import simulate

_FS = 250


def demo_recording() -> Recording:
    """Twenty minutes: rest, a brisk walk, a loose electrode, and a dip in saturation."""
    wearer = simulate(
        1200,
        _FS,
        bpm=lambda t: float(np.interp(t, [300, 360, 480, 540, 660], [64, 108, 122, 84, 68])),
        spo2=lambda t: 97.5 - 7 * float(np.exp(-(((t - 960) / 30) ** 2))),
        motion=lambda t: float(np.interp(t, [300, 305, 475, 480], [0, 1, 1, 0])),
    )
    ecg = wearer.ecg.copy()
    ecg[740 * _FS : 755 * _FS] = np.random.default_rng(0).normal(0, 0.5, 15 * _FS)
    ecg[755 * _FS : 780 * _FS] = np.nan
    acc = wearer.acc.copy()
    acc[:, 2] += 0.7 * acc[:, 0]  # each step lifts the body
    axes = zip("XYZ", acc.T, strict=True)
    return Recording(
        [
            Signal("ECG", Kind.ECG, ecg, "mV", _FS),
            Signal("SCG", Kind.SCG, wearer.scg, "g", _FS),
            Signal("Red", Kind.RED, wearer.red, "counts", _FS),
            Signal("Infrared", Kind.IR, wearer.ir, "counts", _FS),
            Signal("Ambient", Kind.AMBIENT, wearer.ambient, "counts", _FS),
            *(Signal(f"Acc {axis}", Kind.ACC, values, "g", _FS) for axis, values in axes),
        ]
    )
