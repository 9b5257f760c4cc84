"""Alarms, readings and strips, put straight into a center's database."""

import itertools
from functools import cache

import numpy as np
from sqlalchemy import insert

from wbs import link, sim
from wbs.center._store._database import now_ms
from wbs.center._store._tables import Alarm, Reading, StripPiece

_numbers = itertools.count()


def add_alarm(db, patient, priority, *, commit=True, kind="fall", reason="Still after a fall"):
    now, whose = now_ms(), patient and patient.id
    alarm = Alarm(key=str(next(_numbers)), patient_id=whose, device_id=7, priority=priority, time=now, received=now)
    alarm.kind, alarm.reason = kind, reason
    db.add(alarm)
    db.commit() if commit else db.flush()
    return alarm


def _frame(patient, time, wire=b""):
    key = {"device_id": 7, "boot": 1, "sequence": next(_numbers), "device_time": 0}
    return key | {"patient_id": patient.id, "time": time, "wire": wire}


def add_day(db, patient, days=1):
    """A pulse of about 72 whose last reading is 130, and a pressure every half hour that falls by 15 % at night."""
    rows, now = [], now_ms()
    for step in range(720 * days):
        time = now - 120_000 * step
        awake = 7 <= time // 3_600_000 % 24 < 23
        pressures = ((140, 90) if awake else (119, 75)) if step % 15 == 0 else (None, None)
        values = dict(zip(("systolic", "diastolic"), pressures, strict=True))
        values |= {"heart_rate": 72 + 6 * np.sin(step / 40).item() if step else 130, "spo2": 97, "activity": awake / 10}
        rows.append(_frame(patient, time) | values | dict.fromkeys(("aerobic", "moving", "lying", "cuffless"), False))
    db.execute(insert(Reading), rows)
    db.commit()


@cache
def _ecg():
    recording = sim.record("patch", sim.Scenario(20, [sim.Change(0, bpm=72)]), fs=250)
    signal = next(signal for signal in recording.signals if signal.kind == "ecg")
    return signal.fs, (1000 * signal.values).astype(int).tolist()


def add_strip(db, patient, leads=1, lost_piece=None, signals=None):
    """Returns its time. The lost piece is of the first lead. `signals` has each lead's rate and microvolts."""
    time, rows = now_ms(), []
    for lead, (fs, microvolts) in enumerate(signals or [_ecg()] * leads):
        for first in range(0, len(microvolts), 125):
            piece = link.EcgStrip(
                lead=lead,
                rate_hz=fs,
                first=first,
                last=first + 125 >= len(microvolts),
                microvolts=tuple(microvolts[first : first + 125]),
            )
            if (lead, first // 125) != (0, lost_piece):
                rows.append(_frame(patient, time, link.encode(piece, source=7)) | {"lead": lead, "first": first})
    db.execute(insert(StripPiece), rows)
    db.commit()
    return time
