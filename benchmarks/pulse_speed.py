"""Pulse detection beside NeuroKit2, on one thread: python -m benchmarks.pulse_speed."""

import neurokit2
import numpy as np

from benchmarks import datasets
from benchmarks.timing import best_seconds, print_speeds
from wbs import ppg

FS = 300


def main() -> None:
    signal = np.concatenate([datasets.load(record)[0]["PPG"] for record in datasets.records("capnobase")[:10]])
    noise, flat = np.random.default_rng(0).standard_normal(len(signal)), np.ones(len(signal))
    seconds = best_seconds(
        {
            "NeuroKit2": lambda: neurokit2.ppg_findpeaks(neurokit2.ppg_clean(signal, FS), FS),
            "wbs": lambda: ppg.detect_pulses(signal, FS),
            "wbs on noise": lambda: ppg.detect_pulses(noise, FS),
            "wbs on a flat line": lambda: ppg.detect_pulses(flat, FS),
            "summing the array": signal.sum,
        }
    )
    print_speeds(seconds, len(signal))


if __name__ == "__main__":
    main()
