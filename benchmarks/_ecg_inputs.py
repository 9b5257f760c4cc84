"""What the ECG speed benchmarks run on."""

import numpy as np

from benchmarks import datasets
from benchmarks.accuracy._labelled_ecg import annotated
from benchmarks.datasets import Array

FS = 360


def long_lead() -> Array:
    """Four hours from the MIT-BIH Arrhythmia Database."""
    return np.concatenate([annotated(record).leads[0] for record in datasets.records("mitdb")[:8]])
