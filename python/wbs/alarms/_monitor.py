"""Alarms from samples, live or for a whole recording."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from numpy.typing import ArrayLike

from wbs._arrays import Samples, Table, as_channel, as_samples
from wbs._base.errors import InputError
from wbs._core.fields import check_rate
from wbs._core.generated.alarms import (
    ALARM,
    ALARM_KINDS,
    ALARM_PRIORITIES,
    ALARM_REASONS,
    MAX_ALARM_LEADS,
    AlarmConfig,
    AlarmKind,
    Limits,
)
from wbs._core.generated.ecg import LOWEST_RATE_HZ
from wbs._core.generated.motion import Site
from wbs.alarms._alarm import Alarm, reason_text
from wbs.ppg._internal import TEXTBOOK_CURVE, as_cubic


class Monitor:
    """The streaming form of `detect`. Any chunking gives the same alarms.

    Each alarm is returned twice: `active` as it is raised, and again when it ends or at the flush. A signal left out
    of a chunk is a sensor switched off, which is no fault; give NaN for one that is lost.
    """

    def __init__(
        self, fs: float, *, site: Site = "wrist", limits: Limits | None = None, curve: Sequence[float] = TEXTBOOK_CURVE
    ) -> None:
        if site not in ("wrist", "trunk"):
            raise InputError(f"site must be 'wrist' or 'trunk', not {site!r}")
        self._stream = ALARM.open(
            AlarmConfig(rate_hz=fs, site=site, spo2_curve=as_cubic(curve), limits=limits or Limits())
        )
        self._fs = fs
        self._frames = 0
        self._active: dict[AlarmKind, Alarm] = {}

    @property
    def active(self) -> list[Alarm]:
        """The alarms that are sounding now."""
        return [replace(alarm, end=self._now()) for alarm in self._active.values()]

    def push(
        self,
        *,
        ecg: ArrayLike | None = None,
        ppg: ArrayLike | None = None,
        acc: ArrayLike | None = None,
        red: ArrayLike | None = None,
        ir: ArrayLike | None = None,
        spo2: ArrayLike | None = None,
        reference: ArrayLike | None = None,
    ) -> list[Alarm]:
        """Take the next samples, and return the alarms that begin or end in them."""
        if (red is None) != (ir is None):
            raise InputError("red and ir go together; give a single optical channel as ppg")
        if red is not None and spo2 is not None:
            raise InputError("give either red and ir, or spo2")
        single = {"red": red, "ir": ir, "spo2": spo2, "ppg": ppg, "reference": reference}
        channels = {name: as_channel(values, name) for name, values in single.items() if values is not None}
        chunks = [
            None if ecg is None else self._as_leads(ecg),
            channels.get("ppg", channels.get("ir")),
            *(channels.get(name) for name in ("red", "ir", "spo2")),
            None if acc is None else _as_axes(acc),
            channels.get("reference"),
        ]
        frames = next((len(chunk) for chunk in chunks if chunk is not None), None)
        if frames is None:
            raise InputError("give at least one signal: ecg, ppg, acc, red and ir, or spo2")
        events = self._stream.push(*chunks)
        self._frames += frames
        return self._changes(events)

    def flush(self) -> list[Alarm]:
        """End the stream. Returns the alarms that this ends, and then all that are still active."""
        return [alarm for alarm in self._changes(self._stream.flush()) if not alarm.active] + self.active

    def _as_leads(self, ecg: ArrayLike) -> Samples:
        leads = as_samples(ecg, "ecg")
        check_rate(self._fs, LOWEST_RATE_HZ, "ECG")
        if leads.shape[1:] > (MAX_ALARM_LEADS,):
            raise InputError(f"alarms take at most {MAX_ALARM_LEADS} ecg leads, one a column; choose among yours")
        return leads

    def _now(self) -> float:
        return float(self._frames / self._fs)

    def _changes(self, events: Table) -> list[Alarm]:
        changes = []
        for time, number, priority, reason, value, raised in events.tolist():
            kind, time = ALARM_KINDS[number], min(time, self._now())
            if raised:
                alarm = Alarm(
                    kind=kind,
                    priority=ALARM_PRIORITIES[priority],
                    start=time,
                    end=self._now(),
                    reason=reason_text(ALARM_REASONS[reason], value),
                    active=True,
                )
                self._active[kind] = alarm
            else:
                alarm = replace(self._active.pop(kind), end=time, active=False)
            changes.append(alarm)
        return changes


def _as_axes(acc: ArrayLike) -> Samples:
    axes = as_samples(acc, "acc")
    if axes.shape[1:] not in ((2,), (3,)):
        raise InputError("acc must have two or three axes, one a column")
    return axes


def settled(changes: Iterable[Alarm]) -> list[Alarm]:
    """Each alarm once, as it was last returned, in order of start."""
    latest = {(alarm.kind, alarm.priority, alarm.start): alarm for alarm in changes}
    return sorted(latest.values(), key=lambda alarm: alarm.start)


def detect(
    fs: float,
    *,
    ecg: ArrayLike | None = None,
    ppg: ArrayLike | None = None,
    acc: ArrayLike | None = None,
    red: ArrayLike | None = None,
    ir: ArrayLike | None = None,
    spo2: ArrayLike | None = None,
    reference: ArrayLike | None = None,
    site: Site = "wrist",
    limits: Limits | None = None,
    curve: Sequence[float] = TEXTBOOK_CURVE,
) -> list[Alarm]:
    """The alarms that a live monitor would have sounded, in order of their start.

    Args:
        fs: Sampling rate of all signals, from 20 Hz (50 Hz with an ECG) to 4000 Hz.
        ecg: (n,) or (n, leads) with up to 4 leads, in any unit and polarity.
        ppg: One optical channel, in any unit and polarity. By default it is `ir`.
        acc: (n, 3) in g with gravity. Two axes tell motion and exercise, but no falls. Without it the wearer is taken
            to be at rest.
        red: Light levels for SpO2, as in `ppg.spo2`.
        ir: Likewise.
        spo2: In their place, another oximeter's percent at each sample, and NaN where it has no reading.
        reference: Without `acc`, a second photodiode that tells motion, as in `ppg.detect_motion`.
        site: Where the accelerometer is worn.
        limits: By default `Limits()`.
        curve: The oximeter's calibration, as in `ppg.spo2`.
    """
    monitor = Monitor(fs, site=site, limits=limits, curve=curve)
    changes = monitor.push(ecg=ecg, ppg=ppg, acc=acc, red=red, ir=ir, spo2=spo2, reference=reference)
    return settled(changes + monitor.flush())
