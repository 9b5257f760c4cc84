"""Heart rate in motion: the code that its networks are trained on, with the shipped weights."""

import re

import numpy as np

from evaluation.features.heart_rate import WEIGHTS, describe, network, track


def heart_rate(ppg, fs, motion=None):
    """Return (bpm, quality) for the windows that end at 8, 10, 12 s..."""
    weights = load_weights()
    features, shares, alive = describe(ppg, fs, motion)
    bpm, cues = track(features, shares, alive, weights)
    quality = alive / (1 + np.exp(-network(cues, weights, "Trust")))
    return np.where(alive > 0, bpm, np.nan), quality


def load_weights():
    tables = re.findall(r"k(\w+)\[[^=]*= \{(.*?)\};", WEIGHTS.read_text(), re.DOTALL)
    number = r"-?\d\.\d+e[-+]\d+"
    weights = {name: np.array(re.findall(number, body), float) for name, body in tables}
    for name in ("", "Trust"):
        weights[f"{name}Input"] = weights[f"{name}Input"].reshape(-1, len(weights[f"{name}Bias"])).T
    return weights
