"""The default QRS detector, for a signal without gaps or flicker.

It is the code that the network is trained on, with the shipped weights and with what training leaves out: shapes in
bytes, times from the full-rate samples, the quality, and learning anew.
"""

import re
from dataclasses import replace

import numpy as np
from scipy.special import expit

from evaluation.features import beats as detector
from tests.reference.common import TRUSTED, columns, nearest, vertex

BYTE = 127
BEATS_TO_CONFIRM, RELEARN, CONFIRMED_RELEARN = 5, 3.0, 15.0


def shipped_network():
    arrays = detector.WEIGHTS.read_text().split("constexpr")[1:]
    hidden, hidden_bias, output, output_bias = (np.array(re.findall(r"(\S+)F,", text), float) for text in arrays)
    return lambda x: np.maximum(x @ hidden.reshape(len(x), -1) + hidden_bias, 0) @ output + output_bias[0]


class Candidates(detector.Candidates):
    def __init__(self, ecg, fs):
        super().__init__(ecg, fs)
        self.ecg, self.fs = ecg[: len(ecg) - len(ecg) % round(fs / self.rate)], fs

    def describe(self, peak, polarity):
        c = super().describe(peak, polarity)
        shape, outline = (np.round(points * BYTE) / BYTE for points in (c.shape, c.outline))
        return replace(c, time=self.refine(c.time * self.fs, c.sign) / self.fs, shape=shape, outline=outline)

    def refine(self, estimate, sign):
        """The extreme of the full-rate samples, unless it is clipped or not nearby."""
        middle, reach = nearest(estimate), max(2, int(0.012 * self.fs + 0.51))
        if not reach <= middle < len(self.ecg) - reach:
            return np.clip(middle, 0, len(self.ecg) - 1)
        x = sign * self.ecg[middle - reach : middle + reach + 1]
        top = reach if x[reach] == x.max() else x.argmax()
        if top in (0, len(x) - 1):
            return estimate
        clipped = x[top + 1] == x[top] and (top + 2 == len(x) or x[top] in (x[top - 1], x[top + 2]))
        return estimate if clipped else middle - reach + top + vertex(*x[top - 1 : top + 2])[0]


class Selector(detector.Selector):
    def __init__(self, source, score):
        super().__init__(source, score)
        self.rows, self.confidence, self.best_dropped = [], 0.75, -np.inf

    def start(self, first):
        super().start(first)
        self.trusted_beats, self.last_trusted = 0, first[0].position

    def is_lost(self, position, size):
        usual = self.context.usual.size
        if not self.trusted_beats and size > usual + 2:
            return True
        timeout = RELEARN if self.trusted_beats < BEATS_TO_CONFIRM else CONFIRMED_RELEARN
        overdue = round((position - self.last_trusted) * self.source.rate) > self.source.samples(timeout)
        return overdue and self.context.recent < usual - 1 and not self.next_decision()[1]

    def decide(self, c, is_beat):
        if not is_beat:
            self.best_dropped = max(self.best_dropped, c.odds)
            return
        certainty, self.best_dropped = expit(c.odds) * expit(-self.best_dropped), -np.inf
        self.confidence += (certainty - self.confidence) / 4
        quality = min(certainty, self.confidence) ** 2
        if quality >= TRUSTED:
            self.trusted_beats, self.last_trusted = self.trusted_beats + 1, c.position
        self.rows.append((c.time, quality, not self.context.is_usual(c)))
        super().decide(c, is_beat)


def detect_beats(ecg, fs):
    network = shipped_network()
    selector = Selector(Candidates(ecg, fs), lambda features, _: network(features))
    selector.run()
    table = columns("time quality unusual", selector.rows)
    return table | {"sample": table["time"] * fs, "interval": np.diff(table["time"], prepend=np.nan), "channel": 0}
