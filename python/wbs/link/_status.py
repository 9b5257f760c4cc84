"""How a recording is going, in numbers and in one line."""

import math
import time

from wbs._core.generated.common import TRUSTED
from wbs._core.generated.link import Alarm, Alert, DeviceStatus, Vitals
from wbs.alarms import AlarmKind
from wbs.link._codec import Batch, Frame, Losses

_FRESH_SECONDS = 10.0  # an older reading is shown with its age
_SILENT_SECONDS = 7.0  # a device's status comes every 5 s


class Status:
    """Kept up to date by a `Recorder`. `str` gives the status line."""

    def __init__(self) -> None:
        self.fault = ""  # why the port is away
        self.reconnections = 0
        self.losses = Losses()
        self.samples = 0  # sample periods
        self.results = 0  # stored frames, each counted once
        self.skipped_lines = 0
        self.wrong_rate: float | None = None  # of lines in Hz, if it is not the stated one
        self.source = self.boot = 0  # of the latest live frame
        self.device: DeviceStatus | None = None
        self._began = time.monotonic()
        self._heard_at = -math.inf
        self._device_ms = 0
        self._latest: dict[AlarmKind | type, Frame] = {}  # of this boot

    @property
    def vitals(self) -> Vitals | None:
        """The latest since the device started."""
        frame = self._latest.get(Vitals)
        return frame.message if frame and isinstance(frame.message, Vitals) else None

    @property
    def alarms(self) -> list[Alarm]:
        """Those that were raised during the recording, and hold."""
        messages = [frame.message for frame in list(self._latest.values())]
        return [message for message in messages if isinstance(message, Alarm) and message.raised]

    def __str__(self) -> str:
        now = time.monotonic()
        minutes, seconds = divmod(int(now - self._began), 60)
        parts = [f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"]
        parts += [f"ALARM {alarm.kind.replace('_', ' ')}" for alarm in self.alarms]
        if (alert := self._latest.get(Alert)) and isinstance(alert.message, Alert) and alert.message.raised:
            parts.append(f"ALERT {alert.message.cause.replace('_', ' ')}")
        if self.wrong_rate:
            parts.append(f"REAL RATE {self.wrong_rate:.0f} Hz")
        if self.fault:
            parts.append("unplugged")
        elif now - self._heard_at > _SILENT_SECONDS:
            parts.append("waiting for the device")
        else:
            parts += self._readings(now)
        return "  ".join([*parts, *self._counts()])

    def _readings(self, now: float) -> list[str]:
        vitals, frame = self.vitals, self._latest.get(Vitals)
        if vitals is None or frame is None:
            return ["no reading yet"]
        candidates = (
            ("HR {:.0f}", (vitals.heart_rate,), vitals.heart_rate_quality),
            ("SpO2 {:.0f} %", (vitals.spo2,), vitals.spo2_quality),
            ("BP {:.0f}/{:.0f}", (vitals.systolic, vitals.diastolic), vitals.pressure_quality),
            ("PAT {:.0f} ms", (1000 * vitals.pat,), vitals.transit_quality),
        )
        trusted = [row for row in candidates if row[2] >= TRUSTED and math.isfinite(sum(row[1]))]
        if not trusted:
            return ["no reading"]
        parts = [form.format(*values) for form, values, _ in trusted]
        parts.append(f"quality {min(quality for _, _, quality in trusted):.2f}")
        age = (self._device_ms - frame.time_ms) / 1000 + now - self._heard_at
        return parts + [f"({age:.0f} s ago)"] * (age > _FRESH_SECONDS)

    def _counts(self) -> list[str]:
        losses, device = self.losses, self.device
        optional = {
            "damaged": losses.malformed + losses.oversized + losses.bad_crc,
            "of a later protocol (upgrade wbs)": losses.unknown_version,
            "lines skipped": self.skipped_lines,
            "reconnected": self.reconnections,
            "to fetch": device.pending if device else 0,
            "dropped by the device": device.dropped_stored if device else 0,
        }
        parts = [f"lost {losses.missed}", *(f"{name} {count}" for name, count in optional.items() if count)]
        return parts + ([f"battery {device.battery} %"] if device and device.battery is not None else [])

    def _take(self, batch: Batch, now: float) -> None:
        live = [(frame.end, frame.source, frame.boot, frame.time_ms) for frame in batch.frames if not frame.stored]
        live += [(int(run.marks[-1, 2]), run.source, run.boot, int(run.marks[-1, 1])) for run in batch.samples]
        if live:
            _, source, boot, time_ms = max(live)
            if (source, boot) != (self.source, self.boot):
                self.source, self.boot, self.device, self._device_ms = source, boot, None, 0
                self._latest = {key: f for key, f in self._latest.items() if (f.source, f.boot) == (source, boot)}
            self._heard_at, self._device_ms = now, max(self._device_ms, time_ms)
        self.samples += sum(len(run.counts) for run in batch.samples)
        for frame in batch.frames:
            self.results += frame.stored
            if not self.source or (frame.source, frame.boot) == (self.source, self.boot):
                self._note(frame)

    def _note(self, frame: Frame) -> None:
        message = frame.message
        if isinstance(message, DeviceStatus):
            self.device = message
        elif isinstance(message, Alarm | Alert) or (isinstance(message, Vitals) and message.taken):
            key = message.kind if isinstance(message, Alarm) else type(message)
            if key not in self._latest or _order(frame) >= _order(self._latest[key]):  # a backlog comes out of order
                self._latest[key] = frame


def _order(frame: Frame) -> tuple[int, int]:
    """An alarm's clear can be dated before its raise was, but is numbered after it."""
    return frame.boot, frame.time_ms if isinstance(frame.message, Vitals) else frame.sequence
