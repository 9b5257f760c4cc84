"""What the page shows of a device, kept in bounded memory."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any

from wbs._apps.live._trends import MEASURES, Trends, listed, trusted
from wbs._arrays import Table
from wbs.alarms._internal import reason_text
from wbs.analysis._internal import title_of
from wbs.link import Alarm, Alert, Batch, Beat, DeviceStatus, Frame, SampleRun, Vitals

Json = dict[str, Any]

_TRACES = ("ecg", "scg", "ppg", "ir", "red", "cuff")  # in the page's order
_WAVE_S = 15.0
_MOST_RUNS = 2000
_MOST_COUNTS = 500_000
_MOST_BEATS = 100
_MOST_MARKS = 200
_MOST_EARLY = 64
# Without samples, the only sign of life may be a status every 5 s.
_SILENCE_S, _SILENCE_WITHOUT_SAMPLES_S = 3.0, 12.0
_STALE_S = 8.0
_RESTART_S = 5.0  # longer than a frame of samples
# The wrist unit and the cuff measure now and then, so their results stand longer, with their age.
_SPOT_DEVICES = ("wrist", "cuff")
_SPOT_STALE_S, _CUFF_STALE_S = 300.0, 3600.0
_SENSORS_OF = {"heart_rate": {"optical", "ecg"}, "spo2": {"optical"}, "systolic": {"cuff"}, "diastolic": {"cuff"}}
_PRIORITIES = ("high", "medium", "low")


class Monitor:
    """Takes batches on one thread and answers on others. Nothing waits while it holds its lock.

    Its times are seconds on the device's clock, carried on across reboots.
    """

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._boot: tuple[int, int] | None = None
        self._offset = 0.0
        self._latest = 0.0
        self._sampled = -math.inf
        self._heard = clock()
        self._status: DeviceStatus | None = None
        self._serial = 0
        self._runs: deque[tuple[int, float, SampleRun]] = deque()
        self._counts = 0
        self._beats: deque[Json] = deque(maxlen=_MOST_BEATS)
        self._marks: deque[Json] = deque(maxlen=_MOST_MARKS)
        self._values: dict[str, tuple[float, float, Vitals]] = {}
        self._alarms: dict[str, Frame] = {}
        self._early: deque[Frame] = deque(maxlen=_MOST_EARLY)  # alarms that came before their boot's live frames
        self._trends = Trends()

    def observe(self, batch: Batch) -> None:
        """Take what has arrived."""
        with self._lock:
            # A stored frame may be days old, so only a live one says which boot is running.
            live = [
                (f.end, f.source, f.boot, f.time_ms, isinstance(f.message, DeviceStatus))
                for f in batch.frames
                if not f.stored
            ]
            live += [(int(r.marks[-1, 2]), r.source, r.boot, int(r.marks[-1, 1]), True) for r in batch.samples]
            if live:
                self._follow(*max(live)[1:])
            if batch.frames or batch.samples:
                self._heard = self._clock()
            for run in batch.samples:
                if (run.source, run.boot) == self._boot:
                    self._take_run(run)
            for frame in batch.frames:
                if (frame.source, frame.boot) == self._boot:
                    self._take_frame(frame)
                elif isinstance(frame.message, Alarm | Alert):
                    self._early.append(frame)

    def mark(self, text: str) -> None:
        """Show a mark at the present time."""
        with self._lock:
            self._marks.append({"time": self._now(), "unix": time.time(), "text": text})

    def state(self, after: int) -> Json:
        """The present, and the samples that came since the state whose `serial` was `after`."""
        with self._lock:
            runs = [(start, run) for serial, start, run in self._runs if serial > after]
            link = self._link()
            state = {
                "serial": self._serial,
                "now": self._now(),
                "link": link,
                "device": self._status and {"kind": self._status.kind, "battery": self._status.battery},
                "values": {name: self._current(name) if link == "live" else None for name in MEASURES},
                "beats": list(self._beats),
                "marks": list(self._marks),
            }
            raised = [frame.message for frame in self._alarms.values()]
        alarms = [_described(each) for each in raised if isinstance(each, Alarm | Alert) and each.raised]
        alarms.sort(key=lambda alarm: _PRIORITIES.index(alarm["priority"]))
        return state | {"alarms": alarms, "waves": [wave for start, run in runs for wave in _waves(start, run)]}

    def recent(self, seconds: float) -> tuple[float, Table]:
        """The present time, and the rows of `Trends` for the seconds before it."""
        with self._lock:
            now = self._now()
            return now, self._trends.since(now - seconds)

    def _now(self) -> float:
        return self._latest + self._clock() - self._heard

    def _link(self) -> str:
        if self._boot is None:
            return "waiting"
        patience = (
            _SILENCE_S if self._latest - self._sampled < 1 and not self._is_spot() else _SILENCE_WITHOUT_SAMPLES_S
        )
        return "lost" if self._clock() - self._heard > patience else "live"

    def _is_spot(self) -> bool:
        return self._status is not None and self._status.kind in _SPOT_DEVICES

    def _follow(self, source: int, boot: int, time_ms: int, is_present: bool) -> None:
        # A new simulation, or a device without storage, restarts under the same boot. Only its time shows that.
        went_back = is_present and self._offset + time_ms / 1000 < self._latest - _RESTART_S
        if (source, boot) == self._boot and not went_back:
            return
        if self._boot is not None:
            self._offset = self._now() - time_ms / 1000
        self._boot = (source, boot)
        self._latest = self._offset + time_ms / 1000
        self._values.clear()
        self._alarms.clear()  # the device has forgotten them too
        while self._early:
            if ((frame := self._early.popleft()).source, frame.boot) == self._boot:
                self._take_frame(frame)

    def _take_run(self, run: SampleRun) -> None:
        stream = run.description
        if stream is None or len(stream.channels) != run.counts.shape[1] or not 0 < stream.rate_hz < math.inf:
            return
        start = self._offset + run.time_ms / 1000
        self._sampled = start + len(run.counts) / stream.rate_hz
        self._latest = max(self._latest, self._sampled)
        self._serial += 1
        self._runs.append((self._serial, start, run))
        self._counts += run.counts.size
        while len(self._runs) > 1 and (
            len(self._runs) > _MOST_RUNS or self._counts > _MOST_COUNTS or self._runs[1][1] < self._latest - _WAVE_S
        ):
            self._counts -= self._runs.popleft()[2].counts.size

    def _take_frame(self, frame: Frame) -> None:
        when = self._offset + frame.time_ms / 1000
        self._latest = max(self._latest, when)
        match message := frame.message:
            case DeviceStatus():
                self._status = message
            case Beat():
                beat = {"time": when, "source": message.source, "unusual": message.unusual}
                self._beats.append(beat | {"trusted": trusted(message.quality)})
            case Vitals():
                self._take_vitals(when, message)
            case Alarm() | Alert():
                # Stored frames come twice and out of order.
                key = message.kind if isinstance(message, Alarm) else "alert"
                last = self._alarms.get(key)
                if last is None or (frame.time_ms, frame.sequence) > (last.time_ms, last.sequence):
                    self._alarms[key] = frame

    def _take_vitals(self, when: float, vitals: Vitals) -> None:
        values = {
            name: getattr(vitals, name) if trusted(getattr(vitals, quality)) else math.nan
            for name, quality in MEASURES.items()
        }
        self._trends.add(when, values)
        for name, value in values.items():
            tried = not self._is_spot() or math.isfinite(value) or _SENSORS_OF.get(name, set()) & set(vitals.taken)
            if tried and (name not in self._values or when >= self._values[name][0]):
                self._values[name] = (when, value, vitals)

    def _current(self, name: str) -> Json | None:
        if name not in self._values:
            return None
        when, value, vitals = self._values[name]
        age, pressure = self._now() - when, name in ("systolic", "diastolic")
        limit = _STALE_S if not self._is_spot() else _CUFF_STALE_S if pressure else _SPOT_STALE_S
        if not math.isfinite(value) or age > limit:
            return None
        notes = [f"{age / 60:.0f} min ago" if age >= 60 else f"{age:.0f} s ago"] if age > _STALE_S else []
        if pressure and vitals.cuffless:
            notes.append("estimate, far from its calibration" if vitals.outside else "estimate")
        return {"value": value, "note": ", ".join(notes)}


def _waves(start: float, run: SampleRun) -> list[Json]:
    assert run.description
    signals, rate = [channel.signal for channel in run.description.channels], run.description.rate_hz
    skipped = max(len(run.counts) - math.ceil(_WAVE_S * rate), 0)
    values = run.values()[skipped:]
    # More blood passes less light. Only a lone PPG, such as an Arduino's, may be either way up already.
    light = ("red", "ir", "ppg") if "scg" in signals else ("red", "ir")
    return [
        {
            "name": name,
            "start": start + skipped / rate,
            "rate": rate,
            "inverted": name in light,
            "values": listed(values[:, signals.index(name)]),
        }
        for name in _TRACES
        if name in signals
    ]


def _described(message: Alarm | Alert) -> Json:
    if isinstance(message, Alert):
        detail = ", ".join(title_of(word) for word in (message.cause, *message.parameters, *message.patterns) if word)
        return {"title": "Alert", "priority": "high" if message.urgent else "medium", "detail": detail}
    try:
        detail = reason_text(message.reason, message.value)
    except IndexError:  # a clear's reason
        detail = ""
    return {"title": title_of(message.kind), "priority": message.priority, "detail": detail}
