"""Labelled strips of ECG to train on: real recordings, altered in the ways that a detector will meet."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter, resample_poly

from benchmarks import datasets
from benchmarks.accuracy._labelled_ecg import LabelledEcg, annotated, capnobase
from benchmarks.datasets import Array

SECONDS = 40
RATES = [50, 64, 100, 128, 130, 180, 200, 250, 256, 300, 360, 360, 360, 500]


@dataclass(frozen=True)
class Strip:
    """`subject` is empty for pure noise."""

    subject: str
    ecg: Array
    fs: float
    beats: Array


def subjects() -> list[LabelledEcg]:
    """Every labelled record, each person once."""
    arrhythmia = [annotated(record) for record in datasets.records("mitdb")]
    # The QT database's three-digit records from 100 to 234 are excerpts of the arrhythmia database.
    others = [r for r in datasets.records("qtdb") if r.with_suffix(".atr").exists() and not _is_mitdb(r.name)]
    return arrhythmia + [annotated(r) for r in others] + [capnobase(r) for r in datasets.records("capnobase")]


def _is_mitdb(name: str) -> bool:
    return len(name) == 6 and name[3] in "12"


class StripMaker:
    """Draws seeded strips."""

    def __init__(self, records: list[LabelledEcg], seed: int) -> None:
        self.records, self.rng = records, np.random.default_rng(seed)
        # The noise stress test is made with the first channel of these, so only the second is used here.
        self.noises = [
            list(datasets.load(datasets.folder("nstdb") / n)[0].values())[1] for n in ("em", "em", "ma", "bw")
        ]
        lengths = np.array([len(r.beats) * (2 if r.name.isdigit() else 1) for r in records], float)
        self.shares = lengths / lengths.sum()

    def strips(self, count: int) -> Iterator[Strip]:
        """About one in twelve holds no heart at all."""
        for _ in range(count):
            fs = float(self.rng.choice(RATES))
            yield (
                Strip("", self._noise(SECONDS * int(fs), fs), fs, np.empty(0))
                if self._chance(0.08)
                else self._strip(fs)
            )

    def _chance(self, probability: float) -> bool:
        return bool(self.rng.random() < probability)

    def _excerpt(self, record: LabelledEcg, fs: float) -> tuple[Array, Array]:
        """Played faster or slower now and then, for other heart rates and QRS widths."""
        up = round(fs / (self.rng.uniform(0.7, 1.7) if self._chance(0.3) else 1))
        speed = fs / up
        lead = record.leads[-1 if self._chance(0.3) else 0]
        span = SECONDS * speed
        while True:
            first = int(self.rng.uniform(0, len(lead) - span * record.fs))
            start = first / record.fs
            if not any(a < start + span and b > start for a, b in record.unscored):
                break
        piece = lead[first : first + int(span * record.fs)]
        ecg = resample_poly(piece - piece.mean(), up, round(record.fs), padtype="edge")
        return ecg, (record.beats[(record.beats >= start) & (record.beats < start + span)] - start) / speed

    def _noise(self, length: int, fs: float) -> Array:
        """Of unit SD."""
        if self._chance(0.25):
            noise = lfilter([1], [1, -self.rng.choice([0, 0, 0.7, 0.95])], self.rng.standard_normal(length))
        else:
            source = self.noises[self.rng.integers(len(self.noises))]
            needed = int(length * 360 / fs) + 360
            first = self.rng.integers(len(source) - needed)
            noise = resample_poly(source[first : first + needed], int(fs), 360, padtype="edge")[:length]
        return (noise - noise.mean()) / noise.std()

    def _strip(self, fs: float) -> Strip:
        record = self.records[self.rng.choice(len(self.records), p=self.shares)]
        ecg, beats = self._excerpt(record, fs)
        t = np.arange(len(ecg)) / fs
        height = np.median([np.ptp(ecg[np.abs(t - beat) < 0.06]) for beat in beats[:15]])
        change = self.rng.uniform(5, 25)
        if self._chance(0.1):  # tall T waves
            for beat, interval in zip(beats, np.diff(beats), strict=False):
                pace = np.sqrt(min(interval, 1.2)) * (0.8 + change / 60)
                ecg += height * change / 18 * np.exp(-0.5 * ((t - beat - 0.27 * pace) / (0.04 * pace)) ** 2)
        if self._chance(0.08):  # the ventricles stand still while P waves go on
            dropped = (beats > change) & (beats < change + self.rng.uniform(1, 20))
            gone = (np.abs(t[:, None] - beats[dropped] - 0.19) < 0.28).any(axis=1)
            ecg[gone] = np.interp(t[gone], t[~gone], ecg[~gone])
            ecg += 0.004 * height * self.rng.standard_normal(len(t))
            beats = beats[~dropped]
        elif self._chance(0.1):  # another gain, and perhaps another lead
            after = t > change
            ecg[after] = ecg[after][0] + (ecg[after] - ecg[after][0]) * 10 ** self.rng.uniform(
                -1.5, 1
            ) * self.rng.choice([1, 1, -1])
            height = 0 if self._chance(0.7) else 0.1 * height
        if self._chance(0.06):  # electrode pops: steps that decay
            pops = (self.rng.random(len(t)) < 0.15 / fs) * self.rng.standard_normal(len(t))
            ecg += lfilter([height * 10 ** self.rng.uniform(0, 1.5)], [1, -np.exp(-self.rng.uniform(0, 4) / fs)], pops)
        if self._chance(0.5):
            during = t > change / 2 if self._chance(0.7) else t < change
            noise = self._noise(len(t), fs)
            roughness = np.std(noise[round(0.03 * fs) :] - noise[: -round(0.03 * fs)])
            level = height * 10 ** self.rng.uniform(-1.3, -0.45) / max(roughness, 0.2)
            ecg += level * np.cumsum(np.diff(noise, prepend=noise[0]) * during)
        return Strip(record.name, ecg, fs, beats)
