"""ECG strips, put together from their pieces and analyzed again by the core."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from sqlalchemy import select
from sqlalchemy.orm import Session

from wbs import ecg
from wbs._arrays import Table, as_samples
from wbs._core.beat_labels import with_letters
from wbs._core.generated.common import TRUSTED
from wbs.alarms import Alarm
from wbs.alarms._internal import ARRESTS, Judge, Judgments, Sounding, settled
from wbs.center._pages._plots import Values, ecg_rows
from wbs.center._store._tables import StripPiece
from wbs.ecg._internal import known_beat_delineator
from wbs.link import Decoder, EcgStrip

LEADS = ("I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6")
ROW_SECONDS = 10
_LONGEST = 60  # s of a lead
_MOST_PIECES = 3000  # twelve leads of that at 500 Hz
_RATES = (50, 4000)  # Hz, that the core takes
_MISSING = -32768


@dataclass(frozen=True)
class Lead:
    """`rows` are SVG paths. Each of the `beats` has its time in s, its class, and whether it is trusted.

    `bpm` is the median of what the core's judge shows, or NaN, and `alarms` are those of high priority that it sounds.
    """

    name: str
    rows: list[str]
    beats: list[tuple[float, str, bool]]
    bpm: float
    alarms: list[Alarm]
    intervals: ecg.Intervals
    seconds: float
    incomplete: bool


class _Verdict(NamedTuple):
    beats: Table
    bpm: float
    alarms: list[Alarm]


def strip(db: Session, patient_id: int, time: int, *, preview: bool = False) -> list[Lead]:
    """The leads of the strip that began at `time`, all with the same beats. A preview is the first row of the first."""
    query = select(StripPiece.wire).where(StripPiece.patient_id == patient_id, StripPiece.time == time)
    wires = db.scalars(query.order_by(StripPiece.lead, StripPiece.first).limit(_MOST_PIECES))
    leads: dict[tuple[int, int], list[EcgStrip]] = {}
    for frame in Decoder().push(b"".join(wires)).frames:
        piece = frame.message
        if isinstance(piece, EcgStrip) and piece.lead < len(LEADS) and _RATES[0] <= piece.rate_hz <= _RATES[1]:
            leads.setdefault((piece.lead, frame.source), []).append(piece)
    kept = list(leads.values())[: len(LEADS)]
    signals = [(_joined(pieces, round(_LONGEST * pieces[0].rate_hz)), pieces[0].rate_hz) for pieces in kept]
    if not signals:
        return []
    verdict = _judged(signals)
    shown = zip(kept[: 1 if preview else None], signals, strict=False)
    return [_analyzed(pieces, millivolts, verdict, preview) for pieces, (millivolts, _) in shown]


def _judged(signals: list[tuple[Values, float]]) -> _Verdict:
    """From leads of any rates and lengths."""
    fastest = max(fs for _, fs in signals)
    samples = np.arange(max(round(len(values) * fastest / fs) for values, fs in signals))
    columns = np.full((len(samples), len(signals)), np.nan)
    for column, (values, fs) in zip(columns.T, signals, strict=True):
        if len(values):
            column[:] = np.interp(samples * (fs / fastest), np.arange(len(values)), values, right=np.nan)
    judge = Judge(fastest)
    found = Judgments(*map(np.concatenate, zip(judge.push(ecg=columns), judge.flush(), strict=True)))
    alarms = [alarm for alarm in settled(Sounding().changes(found.alarms, judge.now)) if alarm.priority == "high"]
    rates = found.vital_signs["heart_rate"]
    is_arrested = any(alarm.active and alarm.kind in ARRESTS for alarm in alarms)
    bpm = float(np.nanmedian(rates)) if np.isfinite(rates).any() and not is_arrested else np.nan
    return _Verdict(with_letters(found.beats), bpm, alarms)


def _analyzed(pieces: list[EcgStrip], millivolts: Values, verdict: _Verdict, preview: bool) -> Lead:
    fs, beats = pieces[0].rate_hz, verdict.beats
    delineator = known_beat_delineator(beats, fs)
    waves = np.concatenate([delineator.push(as_samples(millivolts, "ecg")), delineator.flush()])
    return Lead(
        name=LEADS[pieces[0].lead],
        rows=ecg_rows(millivolts[: round(ROW_SECONDS * fs)] if preview else millivolts, fs, ROW_SECONDS),
        beats=[
            (time, label, quality >= TRUSTED) for time, label, quality in beats[["time", "label", "quality"]].tolist()
        ],
        bpm=verdict.bpm,
        alarms=verdict.alarms,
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
