"""The main shapes among the beats, from a sample of each class."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from wbs._signals.source import Channel, Floats
from wbs.analysis._block import Block
from wbs.analysis._job import Stage
from wbs.analysis._stages.beats import Beats
from wbs.analysis._views import SHAPE_HZ, Shape

_SAMPLED = {"N": 24, "V": 32, "S": 12, "P": 12}  # beats of each class
_LEADS = 3
_MOST_OF_A_CLASS = 3
_FEWEST_BEATS = 3  # for any shape but a class's first
_ALIKE = 0.85  # correlation of two QRS complexes over the leads
# In samples at SHAPE_HZ. Beats are timed on whichever lead shows them best, so they are shifted to match.
_BEFORE, _AFTER, _HALF_QRS, _SHIFT = (round(seconds * SHAPE_HZ) for seconds in (0.3, 0.5, 0.1, 0.048))
_OFFSETS = np.arange(-_BEFORE - _SHIFT, _AFTER + _SHIFT + 1) / SHAPE_HZ


class Shapes(Stage):
    """`found` has median beats in up to three `leads`, class by class and the commonest first.

    The sampled beats are cut from the blocks as they pass, since a read of its own for each would double the time.
    """

    pass_number = 2

    def start(self) -> None:
        self.leads: list[Channel] = []
        self.found: list[Shape] = []
        self._cut: dict[str, list[Floats]] = {label: [] for label in _SAMPLED}
        beats = self.job.result(Beats)
        if (rhythm := beats.best) is None or not rhythm.seconds:
            return
        # The main lead, and others that lie far from it in the file, which in a 12-lead ECG look from other sides.
        main, count = beats.leads.index(rhythm.channel), len(beats.leads)
        self.leads = [beats.leads[i] for i in sorted({(main + n * count // _LEADS) % count for n in range(_LEADS)})]
        self._labels, self._times = rhythm.table["label"], {}
        for label, most in _SAMPLED.items():
            # An ectopic beat is often doubtful for its shape alone.
            times = rhythm.table["time"][(self._labels == label) & (rhythm.trusted | (label != "N"))]
            self._times[label] = times[np.linspace(0, len(times) - 1, min(most, len(times))).astype(int)]
        self.job.listen(self._take)

    def _take(self, block: Block) -> None:
        for label, times in self._times.items():
            if len(times := times[(times >= block.start) & (times < block.end)]):
                beats = np.stack([block.at(lead, times[:, None] + _OFFSETS) for lead in self.leads], axis=1)
                beats -= np.median(beats, axis=2, keepdims=True)  # a lead with any sample missing becomes all NaN
                self._cut[label] += [beat for beat in beats if np.isfinite(beat).any()]

    def finish(self) -> None:
        for label, cut in self._cut.items():
            if cut:
                share = np.mean(self._labels == label) / len(cut)
                self.found += [Shape(label, share * len(group), _median(group)) for group in _groups(np.array(cut))]


def _groups(beats: Floats) -> Iterator[Floats]:
    """The beats that are like the one that most are like, aligned with it; then the same among the rest."""
    near = np.nan_to_num(beats[:, :, _BEFORE - _HALF_QRS : _BEFORE + _HALF_QRS + 2 * _SHIFT])
    shifted = sliding_window_view(near, 2 * _HALF_QRS, axis=2).transpose(0, 2, 1, 3)
    complexes = (shifted - shifted.mean(axis=3, keepdims=True)).reshape(*shifted.shape[:2], -1)
    complexes /= np.linalg.norm(complexes, axis=2, keepdims=True) + np.finfo(float).tiny
    likeness = np.tensordot(complexes[:, _SHIFT], complexes, (1, 2))
    alike, shifts = likeness.max(axis=2) >= _ALIKE, likeness.argmax(axis=2)
    for rank in range(_MOST_OF_A_CLASS):
        seed = alike.sum(axis=1).argmax()
        members = np.flatnonzero(alike[seed])
        if len(members) < (_FEWEST_BEATS if rank else 1):
            return
        yield np.array([beats[i, :, shifts[seed, i] :][:, : _BEFORE + _AFTER + 1] for i in members])
        alike[members], alike[:, members] = False, False


def _median(group: Floats) -> list[Floats]:
    """For each lead, over the beats that it shows."""
    shown = [lead[np.isfinite(lead[:, 0])] for lead in group.transpose(1, 0, 2)]
    return [np.median(lead, axis=0) if len(lead) else np.full(group.shape[2], np.nan) for lead in shown]
