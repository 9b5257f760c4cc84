"""ECG strips, put together from their pieces and analyzed again by the core."""

from dataclasses import dataclass

import numpy as np
from sqlalchemy import select
from sqlalchemy.orm import Session

from wbs import ecg
from wbs._core.generated.common import TRUSTED
from wbs.center._pages._plots import Values, ecg_rows
from wbs.center._store._tables import StripPiece
from wbs.link import Decoder, EcgStrip

LEADS = ("I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6")
ROW_SECONDS = 10
_LONGEST = 60  # s of a lead
_MOST_PIECES = 3000  # twelve leads of that at 500 Hz
_RATES = (50, 4000)  # Hz, that the core takes
_MISSING = -32768


@dataclass(frozen=True)
class Lead:
    """`rows` are SVG paths. Each of the `beats` has its time in s, and is trusted, doubtful or unusual."""

    name: str
    rows: list[str]
    beats: list[tuple[float, str]]
    intervals: ecg.Intervals
    seconds: float
    incomplete: bool


def strip(db: Session, patient_id: int, time: int, *, preview: bool = False) -> list[Lead]:
    """The leads of the strip that began at `time`. A preview is the first row of the first lead."""
    query = select(StripPiece.wire).where(StripPiece.patient_id == patient_id, StripPiece.time == time)
    wires = db.scalars(query.order_by(StripPiece.lead, StripPiece.first).limit(250 if preview else _MOST_PIECES))
    leads: dict[tuple[int, int], list[EcgStrip]] = {}
    for frame in Decoder().push(b"".join(wires)).frames:
        piece = frame.message
        if isinstance(piece, EcgStrip) and piece.lead < len(LEADS) and _RATES[0] <= piece.rate_hz <= _RATES[1]:
            leads.setdefault((piece.lead, frame.source), []).append(piece)
    return [_analyzed(pieces, preview) for pieces in list(leads.values())[: 1 if preview else len(LEADS)]]


def _analyzed(pieces: list[EcgStrip], preview: bool) -> Lead:
    fs = pieces[0].rate_hz
    millivolts = _joined(pieces, round(_LONGEST * fs))
    waves = ecg.delineate(millivolts, fs)
    marks = np.select([waves["quality"] < TRUSTED, waves["unusual"]], ["doubtful", "unusual"], "trusted")
    return Lead(
        name=LEADS[pieces[0].lead],
        rows=ecg_rows(millivolts[: round(ROW_SECONDS * fs)] if preview else millivolts, fs, ROW_SECONDS),
        beats=list(zip(waves["time"].tolist(), marks.tolist(), strict=True)),
        intervals=ecg.mean_intervals(waves),
        seconds=len(millivolts) / fs,
        incomplete=bool(np.isnan(millivolts).any()) or not pieces[-1].last,
    )


def _joined(pieces: list[EcgStrip], longest: int) -> Values:
    """NaN where a piece or a sample is missing."""
    counts = np.full(min(longest, max(piece.first + len(piece.microvolts) for piece in pieces)), _MISSING)
    for piece in pieces:
        place = counts[piece.first : piece.first + len(piece.microvolts)]
        place[:] = piece.microvolts[: len(place)]
    return np.where(counts == _MISSING, np.nan, counts / 1000)
