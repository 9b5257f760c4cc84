"""What the ECG speed benchmarks run on."""

import numpy as np

from evaluation import datasets
from evaluation.datasets import Array
from evaluation.datasets.labelled_ecg import annotated

FS = 360


def long_lead() -> Array:
    """Four hours from the MIT-BIH Arrhythmia Database."""
    return np.concatenate([annotated(record).leads[0] for record in datasets.records("mitdb")[:8]])
