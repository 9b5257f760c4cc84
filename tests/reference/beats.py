"""The default QRS detector: the code that its network is trained on, with the shipped weights."""

import re

import numpy as np

from evaluation.features import beats as detector


def shipped_network():
    arrays = detector.WEIGHTS.read_text().split("constexpr")[1:]
    hidden, hidden_bias, output, output_bias = (np.array(re.findall(r"(\S+)F,", text), float) for text in arrays)
    return lambda x: np.maximum(x @ hidden.reshape(len(x), -1) + hidden_bias, 0) @ output + output_bias[0]


def detect_beats(ecg, fs):
    network = shipped_network()
    return detector.detect_beats(ecg, fs, lambda features, _: network(features))
