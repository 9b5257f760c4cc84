"""Heart rate in motion: the code that its networks are trained on, with the shipped weights."""

import re

import numpy as np

from evaluation.features.heart_rate import HOP, RATE, WEIGHTS, WINDOW, describe, network, track


def heart_rate(ppg, fs, motion=None):
    weights = load_weights()
    features, shares, alive = describe(ppg, fs, motion)
    bpm, cues = track(features, shares, alive, weights)
    quality = alive / (1 + np.exp(-network(cues, weights, "Trust")))
    start = np.arange(len(bpm)) * HOP / RATE
    return {"start": start, "end": start + WINDOW / RATE, "bpm": np.where(alive > 0, bpm, np.nan), "quality": quality}


def load_weights():
    tables = re.findall(r"k(\w+)\[[^=]*= \{(.*?)\};", WEIGHTS.read_text(), re.DOTALL)
    number = r"-?\d\.\d+e[-+]\d+"
    weights = {name: np.array(re.findall(number, body), float) for name, body in tables}
    for name in ("", "Trust"):
        weights[f"{name}Input"] = weights[f"{name}Input"].reshape(-1, len(weights[f"{name}Bias"])).T
    return weights
