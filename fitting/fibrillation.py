"""Choose the `threshold` of `FibrillationConfig` in schema/hrv.toml, and score the choice on subjects left out.

python -m fitting.fibrillation
"""

import numpy as np

from evaluation import datasets
from evaluation.datasets import Array
from evaluation.datasets.rhythms import afdb, rates
from wbs._arrays import Table
from wbs._core.generated.hrv import FIBRILLATION, FibrillationConfig
from wbs._core.stage import CLOCK_HZ
from wbs.hrv._beat_series import BeatSeries

THRESHOLDS = np.arange(0.036, 0.072, 0.002)


def episodes(times: Array, threshold: float) -> Table:
    detector = FIBRILLATION.open(FibrillationConfig(rate_hz=CLOCK_HZ, threshold=threshold))
    return np.concatenate([detector.take(BeatSeries().read(times)), detector.flush()])


def best(counts: Array) -> int:
    """The threshold at which the lower of sensitivity and specificity over these subjects is highest."""
    return int(np.argmax([min(rates(table)) for table in counts.sum(axis=0)]))


def main() -> None:
    subjects = [afdb(record) for record in datasets.records("afdb")]
    counts = np.array([[labels.counts(times, episodes(times, t)) for t in THRESHOLDS] for times, labels in subjects])
    left_out = sum(own[best(np.delete(counts, i, axis=0))] for i, own in enumerate(counts))
    print(f"threshold {THRESHOLDS[best(counts)]:.3f}")
    print("left out: sensitivity {:.1f} %, specificity {:.1f} %".format(*rates(left_out)))


if __name__ == "__main__":
    main()
