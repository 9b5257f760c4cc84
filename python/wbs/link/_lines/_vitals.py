"""The core, run on the host for a board that only sends samples."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from wbs import bp
from wbs._core.fields import check_rate, layout_of
from wbs._core.generated.alarms import AlarmKind
from wbs._core.generated.common import TRUSTED
from wbs._core.generated.ecg import BEAT_LABELS, LOWEST_RATE_HZ
from wbs._core.generated.link import Alarm, Beat, Vitals
from wbs._core.stage import as_fields
from wbs.alarms._internal import Judge, Judgments

Timed = tuple[float, Beat | Vitals | Alarm]  # seconds from the first sample
_Signals = dict[str, NDArray[np.float64]]

_STEP, _WINDOW = 2, 8  # seconds, as on the ring
_AXES = ("acc_x", "acc_y", "acc_z")
_STALE = 6.0  # seconds after its window at which a transit time is dropped
_SHOWN = ("heart_rate", "heart_rate_quality", "spo2", "spo2_quality", "moving", "irregular")


class LineVitals:
    """Beats, vitals and alarms from whichever signals there are. Raises `InputError` for a rate that they rule out."""

    def __init__(self, signals: Sequence[str], fs: float) -> None:
        self._signals, self._fs = signals, fs
        self._lights = [name for name in ("ppg", "ir", "red") if name in signals]
        has_ecg = "ecg" in signals
        if has_ecg:
            check_rate(fs, LOWEST_RATE_HZ, "ECG")
        self._transit = bp.TransitMeter(fs) if has_ecg and self._lights else None
        self._judge = Judge(fs) if has_ecg or self._lights or set(_AXES) <= set(signals) else None
        self._taken = ("optical",) * bool(self._lights) + ("ecg",) * has_ecg
        self._latest: np.void | None = None
        self._timing: np.void | None = None  # the latest at the end of the last step
        self._active: dict[AlarmKind, Alarm] = {}
        self._count, self._next = 0, _STEP

    def push(self, rows: NDArray[np.float64]) -> Iterator[Timed]:
        """What these samples settle."""
        while self._judge and len(rows):
            # In steps, so that each transit time meets the same vital signs in any chunking.
            due = round(self._next * self._fs)
            part, rows = np.split(rows, [due - self._count])
            self._count += len(part)
            signals = dict(zip(self._signals, part.T, strict=True))
            yield from self._messages(self._judge.push(**self._for_judge(signals)))
            self._time_transit(signals)
            if self._count == due:
                self._next += _STEP
                self._timing = self._latest

    def end(self) -> Iterator[Timed]:
        """The last beats and vitals. The alarms are cleared, since nothing will follow that could."""
        if self._judge:
            yield from self._messages(self._judge.flush())
        for alarm in self._active.values():
            yield (
                self._count / self._fs,
                Alarm(kind=alarm.kind, priority=alarm.priority, reason="evidence_lost", raised=False),
            )

    def _for_judge(self, signals: _Signals) -> _Signals:
        given: _Signals = {name: signals[name] for name in ("ecg", "reference") if name in signals}
        if self._lights:
            given["ppg"] = np.column_stack([signals[name] for name in self._lights])
        if {"red", "ir"} <= set(signals):
            given |= {"red": signals["red"], "ir": signals["ir"]}
        if set(_AXES) <= set(signals):
            given["acc"] = np.column_stack([signals[axis] for axis in _AXES])
        return given

    def _time_transit(self, signals: _Signals) -> None:
        if self._transit:
            scg = signals.get("scg") if self._fs >= 100 else None
            if len(windows := self._transit.push(signals["ecg"], signals[self._lights[0]], scg)):
                self._latest = windows[-1]

    def _messages(self, found: Judgments) -> Iterator[Timed]:
        source, beats = ("ecg", found.beats) if "ecg" in self._signals else ("pulse", found.pulses)
        for time, interval, quality, unusual, code in beats[
            ["time", "interval", "quality", "unusual", "label"]
        ].tolist():
            yield (
                time,
                Beat(source=source, interval=interval, quality=quality, unusual=unusual, label=BEAT_LABELS[code]),
            )
        for event in map(as_fields, found.alarms):
            time, alarm = event.pop("time"), layout_of(Alarm).read(event)
            self._active.pop(alarm.kind, None)
            if alarm.raised:
                self._active[alarm.kind] = alarm
            yield time, alarm
        for signs in found.vital_signs:
            if self._taken and signs["end"] >= _WINDOW:
                yield float(signs["end"]), self._vitals(signs)

    def _vitals(self, signs: np.void) -> Vitals:
        vitals = Vitals(taken=self._taken, **{name: signs[name].item() for name in _SHOWN})
        timing = self._timing
        is_fresh = timing is not None and signs["end"] - timing["end"] < _STALE
        if timing is not None and is_fresh and timing["quality"] >= TRUSTED and signs["has_steady_pressure"]:
            vitals.pat, vitals.ptt, vitals.sa, vitals.transit_quality = timing[["pat", "ptt", "sa", "quality"]].item()
        return vitals
