"""An ECG whose beats are spelled out."""

import numpy as np

from wbs.sim._body._waves import heartbeat

_USUAL = 0.8  # s between beats
_BEFORE = {"N": _USUAL, "S": 0.48, "V": 0.48, "W": 0.48}


def spelled(letters, fs=250):
    """Two leads in mV, and the beats' times. W is a ventricular beat of a second shape, and "-" a dropped beat."""
    rng, time, beats, last = np.random.default_rng(0), 0.0, [], "N"
    for letter in letters:
        time += 1.12 if letter == "N" and last in "VW" else _BEFORE.get(letter, _USUAL) + rng.normal(0, 0.008)
        beats += [(time, letter)] * (letter != "-")
        last = letter
    t = np.arange(round((time + _USUAL) * fs)) / fs
    leads = rng.normal(0, 0.01, (len(t), 2))
    for time, letter in beats:
        near = slice(*np.searchsorted(t, [time - 0.4, time + 0.7]))
        if letter in "VW":
            wave = heartbeat(t[near] - time, _USUAL, 0.24, -0.35, 0)
            leads[near] += np.outer(wave, [-1.5, 1.2] if letter == "V" else [1.6, -1.1])
        else:
            wave = heartbeat(t[near] - time, _USUAL, 0.09, 0.3, 0.12 if letter == "N" else -0.08)
            leads[near] += np.outer(wave, [1, 0.6])
    return leads, np.array([time for time, _ in beats])


CALM = "N" * 20
# 18 ventricular beats and 6 supraventricular ones.
EVERYTHING = CALM.join(["N" * 20, "V", "VV", "VVVVV", "VVV", "VNVNVNV", "VNNVNNV", "S", "SSSSS", "---", ""])
