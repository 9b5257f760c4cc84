"""A board that prints numbers, made to look like a device that sends frames."""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from wbs._base.errors import InputError
from wbs._core.generated.link import MISSING_SAMPLE, Alarm, Channel, Samples, Stream, Vitals
from wbs.link._codec import encode
from wbs.link._lines._parser import LineParser, Row
from wbs.link._lines._vitals import LineVitals, Timed
from wbs.link._messages import Message

_RATES = (1, 4000)  # Hz
_SOURCE = 1
_RAIL = -MISSING_SAMPLE - 1
_FRAME_BYTES = 240
_FIRST_ROWS = 4  # from which the scale is chosen
_HEADROOM = 8
_MISFIT_COST, _MISFIT_LIMIT = 10, 50  # a sample that fits takes 1 off, so a stray number changes no scale
_DESCRIBE_SECONDS, _STORE_SECONDS = 2, 60
_SILENCE = 1.0  # seconds that end a stretch; a bootloader takes longer
_PATIENCE = 5.0  # seconds before a warning
_SETTLING = 1.0  # seconds in which a port's backlog may still arrive
_RATE_TOLERANCE, _ARRIVAL_JITTER = 0.02, 0.3  # a share, and seconds


class _Stretch:
    """Samples without a pause and at one scale. On the wire it is one boot."""

    def __init__(self, signals: Sequence[str], fs: float, first: NDArray[np.float64], boot: int, clock_ms: int) -> None:
        self.boot, self._clock_ms, self._fs = boot, clock_ms, fs
        self._whole = np.array([np.all(column[np.isfinite(column)] % 1 == 0) for column in first.T])
        channels = tuple(map(_channel, signals, first.T, self._whole))
        self._stream = Stream(0, fs, channels)
        self._scales = np.array([channel.scale for channel in channels])
        self._zeros = np.array([channel.zero for channel in channels])
        self._vitals = LineVitals(signals, fs)
        self._sequences = {False: 0, True: 0}
        self._count = self._misfits = 0
        self._describe_at = self._store_at = 0.0

    @property
    def end_ms(self) -> int:
        """On the wall clock."""
        return self._clock_ms + math.ceil(1000 * self._count / self._fs)

    def push(self, rows: NDArray[np.float64]) -> tuple[bytes, int]:
        """The frames, and how many of the rows they hold: fewer than all if the scale has ceased to fit."""
        counts = np.round(rows / self._scales) - self._zeros
        misfit = (np.abs(counts) >= _RAIL) | (self._whole & (rows % 1 > 0))
        taken = len(rows)
        for number, bad in enumerate(misfit.any(axis=1).tolist()):
            self._misfits = max(self._misfits + (_MISFIT_COST if bad else -1), 0)
            if self._misfits > _MISFIT_LIMIT:
                taken = number
                break
        rows = np.where(misfit, np.nan, rows)[:taken]
        counts = np.where(np.isnan(rows), MISSING_SAMPLE, counts[:taken]).astype("<i4", order="C")
        frames, step = bytearray(), _FRAME_BYTES // (3 * rows.shape[1])
        for part in (counts[start : start + step] for start in range(0, taken, step)):
            time = self._count / self._fs
            if time >= self._describe_at:
                frames += self._frame(time, self._stream)
                self._describe_at = time + _DESCRIBE_SECONDS
            packed = part.view(np.uint8).reshape(-1, 4)[:, :3].tobytes()
            frames += self._frame(time, Samples(0, rows.shape[1], self._count, packed))
            self._count += len(part)
        return bytes(frames) + self._results(self._vitals.push(rows)), taken

    def end(self) -> bytes:
        """The last frames."""
        return self._results(self._vitals.end())

    def _results(self, results: Iterable[Timed]) -> bytes:
        frames = bytearray()
        for time, message in results:
            frames += self._frame(time, message, stored=isinstance(message, Alarm))
            if isinstance(message, Vitals) and time >= self._store_at:
                frames += self._frame(time, message, stored=True)
                self._store_at = time + _STORE_SECONDS
        return bytes(frames)

    def _frame(self, time: float, message: Message, *, stored: bool = False) -> bytes:
        sequence = self._sequences[stored]
        self._sequences[stored] += 1
        return encode(
            message,
            source=_SOURCE,
            boot=self.boot,
            sequence=sequence,
            time_ms=round(1000 * time),
            clock_ms=self._clock_ms,
            stored=stored,
        )


def _channel(signal: str, values: NDArray[np.float64], whole: bool) -> Channel:
    """Whole numbers are kept exactly. Others get as many decimals as 24 bits hold, with room to grow."""
    values = values[np.isfinite(values)]
    largest = float(np.abs(values).max(initial=0))
    if whole and largest < 1 << 31 and np.ptp(values if len(values) else [0]) < _RAIL // 2:
        return Channel(signal, 1.0, int(values[0]) if largest > _RAIL // 2 else 0)
    decimals = min(math.floor(math.log10(_RAIL / _HEADROOM / largest)), 8)
    return Channel(signal, 10.0**-decimals)


class LineDevice:
    """Turns text into frames: the stream, its samples, and the core's beats, vitals and alarms.

    Args:
        columns: The signal in each column, as a list or with commas. `_` skips one.
        fs: Lines a second.
        warn: Is told once of each thing that the user should mend.
    """

    def __init__(self, columns: str | Sequence[str], fs: float, warn: Callable[[str], None]) -> None:
        self._parser = LineParser(columns)
        if not _RATES[0] <= fs <= _RATES[1]:
            raise InputError(f"the sampling rate must be from {_RATES[0]} to {_RATES[1]} Hz, not {fs:g}")
        try:
            LineVitals(self._parser.signals, fs)
        except ValueError as error:
            raise InputError(str(error)) from None
        self._fs, self._warn = fs, warn
        self._stretch: _Stretch | None = None
        self._waiting: list[Row] = []
        self._boot = self._end_ms = 0
        self._heard_at: float | None = None
        self._useless_since: float | None = None
        self._timed_from: float | None = None
        self._timed_rows: int | None = None
        self._warned_of_text = False
        self.wrong_rate: float | None = None  # the real one in Hz, if it is not `fs`

    @property
    def skipped(self) -> int:
        """Lines that held no sample."""
        return self._parser.skipped

    def push(self, chunk: bytes, now: float, unix_ms: int) -> bytes:
        """Take what has arrived by `now`, in seconds of a steady clock. An empty chunk says that nothing has."""
        if not chunk:
            if self._heard_at is None:
                self._parser.pause()
            return self.end() if self._heard_at is not None and now - self._heard_at > _SILENCE else b""
        self._heard_at = now
        rows = self._parser.push(chunk)
        self._check_text(bool(rows), now)
        self._check_rate(len(rows), now)
        self._waiting += rows
        frames = bytearray()
        while len(self._waiting) >= (1 if self._stretch else _FIRST_ROWS):
            block = np.array(self._waiting)
            stretch = self._stretch = self._stretch or self._begin(block, unix_ms)
            made, taken = stretch.push(block)
            frames += made
            del self._waiting[:taken]
            if self._waiting:
                frames += self._finish()
        return bytes(frames)

    def end(self) -> bytes:
        """After an unplug, a silence or the last line. Later lines are dated anew, which leaves a gap."""
        self._parser.restart()
        self._waiting, self._heard_at, self._timed_from, self._timed_rows = [], None, None, None
        return self._finish()

    def _begin(self, block: NDArray[np.float64], unix_ms: int) -> _Stretch:
        clock_ms = max(unix_ms - round(1000 * len(block) / self._fs), self._end_ms)
        # From the clock, so that a later recording in the same capture has other boots.
        self._boot = max(self._boot + 1, clock_ms // 250 % (1 << 31))
        return _Stretch(self._parser.signals, self._fs, block[: max(_FIRST_ROWS, int(self._fs))], self._boot, clock_ms)

    def _finish(self) -> bytes:
        stretch, self._stretch = self._stretch, None
        if stretch is None:
            return b""
        self._end_ms = stretch.end_ms
        return stretch.end()

    def _check_text(self, useful: bool, now: float) -> None:
        if useful or self._useless_since is None:
            self._useless_since = now
        elif now - self._useless_since > _PATIENCE and not self._warned_of_text:
            self._warned_of_text = True
            wanted = ",".join(self._parser.signals)
            self._warn(f"lines like {self._parser.example!r} do not hold {wanted}; check --lines and --baud")

    def _check_rate(self, rows: int, now: float) -> None:
        if not rows:
            return
        if self._timed_from is None:
            self._timed_from = now
        elif self._timed_rows is None:
            if now - self._timed_from >= _SETTLING:
                self._timed_from, self._timed_rows = now, 0
        else:
            self._timed_rows += rows
            if (elapsed := now - self._timed_from) < _PATIENCE - 2 * _SETTLING:
                return
            real = self._timed_rows / elapsed
            error = abs(real / self._fs - 1)
            if error > _RATE_TOLERANCE + _ARRIVAL_JITTER / elapsed:
                if self.wrong_rate is None:
                    self._warn(
                        f"lines come at a rate of about {real:.0f} Hz, not {self._fs:g} Hz, so heart rates and times "
                        "will be wrong; correct --fs, or the sketch's timing or baud rate"
                    )
                self.wrong_rate = real
            elif error < _RATE_TOLERANCE:
                self.wrong_rate = None
