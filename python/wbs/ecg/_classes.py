"""Heartbeats with their classes, from all the leads given."""

from numpy.typing import ArrayLike

from wbs._arrays import Table, as_samples
from wbs._core.beat_labels import with_letters
from wbs._core.generated.ecg import MULTILEAD_CLASSIFIER, ClassifierConfig


class BeatClassifier:
    """The streaming form of `classify_beats`: any chunking gives the same beats.

    A beat is labelled when the next one is known, or within 3 s if none follows.
    """

    def __init__(self, fs: float) -> None:
        self._stream = MULTILEAD_CLASSIFIER.open(ClassifierConfig(rate_hz=fs))

    def push(self, chunk: ArrayLike) -> Table:
        """The beats that these samples settle."""
        return with_letters(self._stream.push(as_samples(chunk, "ecg")))

    def flush(self) -> Table:
        """The last beats. This ends the stream."""
        return with_letters(self._stream.flush())


def classify_beats(ecg: ArrayLike, fs: float) -> Table:
    """Find one series of heartbeats in up to 12 unfiltered leads, one a column, and give each beat its class.

    The rows have the columns of `detect_beats`, with `channel` for the lead that showed the beat best. `label` is one
    letter, after AAMI EC57: N (bundle branch block too), S (supraventricular), V (ventricular), P (paced) or Q (a
    fusion beat, or one too noisy to tell). `p_wave` runs from -1 to 1, and is high where a P wave like that of the
    earlier beats precedes this one.

    >>> import wbs
    >>> ecg = wbs.sim.Wearer("rest", 250).step(250 * 30, "ecg")["ecg"]
    >>> set(wbs.ecg.classify_beats(ecg, 250)["label"].tolist())
    {'N'}
    """
    return with_letters(BeatClassifier(fs)._stream.finish(as_samples(ecg, "ecg"), 1))
