"""Emergencies pieced together from recordings, since few real ones are public."""

from collections.abc import Iterator

import numpy as np
import wfdb
from numpy.lib.stride_tricks import sliding_window_view

from evaluation.datasets import Array, folder, load, records, stack
from wbs import ecg

BEFORE, DURING = 30, 10  # s
_JOSTLED = {"t503l": 280, "a123l": 268, "f129l": 270, "a142s": 265}  # where 30 s of artifact start in the PPG


def ventricular_tachycardias() -> Iterator[tuple[Array, float]]:
    """Each MIT-BIH run of five ventricular beats over 160 bpm, looped, at three speeds and in each lead alone."""
    for record in records("mitdb"):
        notes = wfdb.rdann(str(record), "atr")
        ventricular = sliding_window_view(np.array(notes.symbol) == "V", 5).all(axis=1)
        fast = ventricular & (notes.sample[4:] - notes.sample[:-4] < 4 * notes.fs * 60 / 160)
        for at in np.flatnonzero(fast[1:] & ~fast[:-1]) + 1:
            first, last = notes.sample[[at + 1, at + 4]]
            signals, fs = load(record)
            for lead in stack(signals, "").T:
                loop = lead[first:last] - np.linspace(0, lead[last] - lead[first], last - first)
                for speed in (1, 1.15, 1.3):
                    looped = np.interp(speed * np.arange(DURING * fs), np.arange(len(loop)), loop, period=len(loop))
                    yield np.concatenate([lead[:first][-round(BEFORE * fs) :], looped]), fs


def jostled_arrests() -> Iterator[tuple[Array, Array, float]]:
    """CapnoBase's ECG stops, and its PPG gives way to an artifact from intensive care."""
    artifacts = []
    for name, start in _JOSTLED.items():
        signals, rate = load(folder("challenge2015") / name)
        artifacts += [signals["PLETH"][round((start + skip) * rate) :] for skip in (0, 7, 14, 21)]
    rng = np.random.default_rng(0)
    for record in records("capnobase"):
        signals, fs = load(record)
        beats = ecg.detect_beats(signals["ECG"][: round(2 * BEFORE * fs)], fs)["sample"]
        end = (beats[-4] + 2 * beats[-3]) // 3
        lead, pulse = signals["ECG"][:end], signals["PPG"][:end]
        time = np.arange(0.6 * DURING * fs) / fs
        for artifact in artifacts:
            jostle = np.interp(time * rate, np.arange(len(artifact)), np.nan_to_num(artifact - artifact[0]))
            silence = lead[-1] + rng.normal(0, 0.03 * lead.std(), len(time))
            jostle *= np.ptp(pulse) / (np.ptp(jostle) or 1)
            yield np.concatenate([lead, silence]), np.concatenate([pulse, pulse[-1] + jostle]), fs
