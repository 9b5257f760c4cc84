"""The core, run on the host for a board that only sends samples."""

from collections import deque
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from wbs import alarms, bp, ecg, ppg
from wbs._core.fields import layout_of
from wbs._core.generated.common import TRUSTED
from wbs._core.generated.link import Alarm, Beat, Vitals
from wbs._core.stage import as_fields

Timed = tuple[float, Beat | Vitals | Alarm]  # seconds from the first sample
_Signals = dict[str, NDArray[np.float64]]

_STEP, _WINDOW = 2, 8  # seconds, as on the ring
_AXES = ("acc_x", "acc_y", "acc_z")
_STALE = 6.0  # seconds after its window at which a reading is dropped


class _WireMonitor(alarms.Monitor):
    """Keeps the core's own events, which have the reasons and values that a frame carries."""

    def __init__(self, fs: float) -> None:
        super().__init__(fs)
        self.events: list[tuple[float, Alarm]] = []

    def _changes(self, events: NDArray[np.void]) -> list[alarms.Alarm]:
        for event in map(as_fields, events):
            self.events.append((event.pop("time"), layout_of(Alarm).read(event)))
        return []


class LineVitals:
    """Beats, vitals and alarms from whichever signals there are. Raises `InputError` for a rate that they rule out."""

    def __init__(self, signals: Sequence[str], fs: float) -> None:
        self._signals, self._fs = signals, fs
        self._light = next((name for name in ("ppg", "ir", "red") if name in signals), None)
        has_ecg = "ecg" in signals
        self._beats = ecg.BeatDetector(fs) if has_ecg else None
        self._pulses = ppg.PulseDetector(fs) if self._light else None
        self._oximeter = ppg.Oximeter(fs) if {"red", "ir"} <= set(signals) else None
        self._transit = bp.TransitMeter(fs) if has_ecg and self._light else None
        self._monitor = _WireMonitor(fs) if has_ecg or self._light or set(_AXES) <= set(signals) else None
        self._taken = ("optical",) * bool(self._light) + ("ecg",) * has_ecg
        self._recent: dict[str, deque[tuple[float, Beat]]] = {"ecg": deque(maxlen=64), "pulse": deque(maxlen=64)}
        self._saturation: np.void | None = None
        self._timing: np.void | None = None
        self._active: dict[alarms.AlarmKind, Alarm] = {}
        self._count, self._next = 0, _WINDOW

    def push(self, rows: NDArray[np.float64]) -> Iterator[Timed]:
        """What these samples settle."""
        while len(rows):
            due = round(self._next * self._fs)
            part, rows = np.split(rows, [due - self._count])
            self._count += len(part)
            yield from self._measure(dict(zip(self._signals, part.T, strict=True)))
            if self._count == due:
                if self._taken:
                    yield self._next, self._vitals(self._next)
                self._next += _STEP

    def end(self) -> Iterator[Timed]:
        """Clear the alarms, since nothing will follow that could."""
        for alarm in self._active.values():
            yield (
                self._count / self._fs,
                Alarm(kind=alarm.kind, priority=alarm.priority, reason="evidence_lost", raised=False),
            )

    def _measure(self, signals: _Signals) -> Iterator[Timed]:
        light = signals[self._light] if self._light else np.empty(0)
        if self._beats:
            yield from self._found("ecg", self._beats.push(signals["ecg"]))
        if self._pulses:
            yield from self._found("pulse", self._pulses.push(light))
        if self._oximeter and len(windows := self._oximeter.push(signals["red"], signals["ir"])):
            self._saturation = windows[-1]
        if self._transit:
            scg = signals.get("scg") if self._fs >= 100 else None
            if len(windows := self._transit.push(signals["ecg"], light, scg)):
                self._timing = windows[-1]
        if self._monitor:
            self._monitor.push(
                ecg=signals.get("ecg"),
                ppg=light if self._light else None,
                acc=np.column_stack([signals[axis] for axis in _AXES]) if set(_AXES) <= set(signals) else None,
                red=signals["red"] if self._oximeter else None,
                ir=signals["ir"] if self._oximeter else None,
            )
            events, self._monitor.events = self._monitor.events, []
            for _, alarm in events:
                self._active.pop(alarm.kind, None)
                if alarm.raised:
                    self._active[alarm.kind] = alarm
            yield from events

    def _found(self, source: str, table: NDArray[np.void]) -> Iterator[Timed]:
        for time, interval, quality in table[["time", "interval", "quality"]].tolist():
            self._recent[source].append((time, Beat(source=source, interval=interval, quality=quality)))
            if source == "ecg" or not self._beats:
                yield self._recent[source][-1]

    def _rate(self, source: str, end: float) -> tuple[float, float]:
        """Over the intervals between trusted beats, with the share of the window that they cover as quality."""
        beats = self._recent[source]
        intervals = [
            beat.interval
            for (_, before), (time, beat) in zip(beats, list(beats)[1:], strict=False)
            if time > end - _WINDOW and min(before.quality, beat.quality) >= TRUSTED and beat.interval > 0
        ]
        return (60 * len(intervals) / sum(intervals), min(sum(intervals) / _WINDOW, 1)) if intervals else (np.nan, 0)

    def _vitals(self, end: float) -> Vitals:
        vitals = Vitals(taken=self._taken, irregular=alarms.AlarmKind.ATRIAL_FIBRILLATION in self._active)
        for source in ("pulse", "ecg"):  # the better one last
            if (rate := self._rate(source, end))[1] >= TRUSTED:
                vitals.heart_rate, vitals.heart_rate_quality = rate
        saturation, timing = _usable(self._saturation, end), _usable(self._timing, end)
        if saturation is not None and not saturation["swapped"]:
            vitals.spo2, vitals.spo2_quality = saturation[["percent", "quality"]].item()
        if timing is not None and not vitals.irregular:
            vitals.pat, vitals.ptt, vitals.sa, vitals.transit_quality = timing[["pat", "ptt", "sa", "quality"]].item()
        return vitals


def _usable(window: np.void | None, now: float) -> np.void | None:
    return window if window is not None and window["quality"] >= TRUSTED and now - window["end"] < _STALE else None
