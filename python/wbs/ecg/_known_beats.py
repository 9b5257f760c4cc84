"""Wave boundaries of beats that have been found and classified already."""

from dataclasses import replace

from wbs._arrays import Table
from wbs._core.generated.ecg import WAVES, WavesConfig
from wbs._core.generated.hrv import FIBRILLATION
from wbs._core.stage import instants
from wbs._core.stages import Stream

_KNOWN_BEATS = replace(WAVES, name="known_beats", input=FIBRILLATION.input)  # see cpp/known_beats.hpp


def known_beat_delineator(beats: Table, fs: float) -> Stream:
    """A stream that takes one lead, and gives the rows of `delineate` for these beats of `classify_beats`.

    Every beat but a normal one is `unusual`, which keeps it out of `mean_intervals`.
    """
    known = _KNOWN_BEATS.records(len(beats))
    known["time"], known["quality"] = instants(beats["time"] * fs), beats["quality"]
    known["interval"], known["unusual"] = beats["interval"], beats["label"] != "N"
    delineator = _KNOWN_BEATS.open(WavesConfig(rate_hz=fs))
    delineator.take(known.tobytes())
    return delineator
