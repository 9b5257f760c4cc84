"""Parts of recordings, as the core sees them."""

import numpy as np
import wfdb

from evaluation import datasets
from tests.reference.compare import as_float32


def excerpt(dataset, name, channels, seconds=None, start=0):
    """One channel, or a list of them as columns; and the rate.

    A dither of under one count breaks the ties between sums of counts, which float32 and float64 settle differently.
    """
    path = str(datasets.records(dataset, name)[0])
    header = wfdb.rdheader(path)
    first = round(start * header.fs)
    last = min(first + round(seconds * header.fs), header.sig_len) if seconds else None
    many = isinstance(channels, list)
    numbers = [c if isinstance(c, int) else header.sig_name.index(c) for c in (channels if many else [channels])]
    record = wfdb.rdrecord(path, first, last, numbers)
    dither = np.random.default_rng(0).uniform(-0.3, 0.3, record.p_signal.shape) / record.adc_gain
    signals = as_float32(record.p_signal + dither)
    return signals if many else signals[:, 0], float(header.fs)
