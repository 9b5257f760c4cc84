"""QRS detection beside its peers, on one thread: python -m benchmarks.beat_speed."""

import neurokit2
import numpy as np
import sleepecg

from benchmarks import datasets
from benchmarks.accuracy._labelled_ecg import annotated
from benchmarks.timing import best_seconds, print_speeds
from wbs import ecg

FS = 360


def main() -> None:
    lead = np.concatenate([annotated(record).leads[0] for record in datasets.records("mitdb")[:8]])
    noise, flat = np.random.default_rng(0).standard_normal(len(lead)), np.ones(len(lead))
    rivals = {
        "SleepECG": lambda: sleepecg.detect_heartbeats(lead, FS),
        "NeuroKit2": lambda: neurokit2.ecg_findpeaks(neurokit2.ecg_clean(lead, FS), FS),
        "wbs": lambda: ecg.detect_beats(lead, FS),
        "wbs on noise": lambda: ecg.detect_beats(noise, FS),
        "wbs on a flat line": lambda: ecg.detect_beats(flat, FS),
        "summing the array": lead.sum,
    }
    print_speeds(best_seconds(rivals), len(lead))


if __name__ == "__main__":
    main()
