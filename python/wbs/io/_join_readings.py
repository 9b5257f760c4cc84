"""The irregular readings of several files, on one clock."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from wbs._signals.kinds import Kind
from wbs._signals.recording import Signal
from wbs._signals.source import Floats
from wbs.io._tracks import Part

# A cuff's readings stand alone, so those of two cuffs may be mixed. Two sensors' beat intervals may not.
_MIXABLE = {Kind.SBP, Kind.DBP, Kind.AWAKE, Kind.MOVING, Kind.LYING}

_Key = tuple[str, Kind, str, int]  # name, kind, unit, and how many such come before it in its file


@dataclass
class _Series:
    label: str
    signal: Signal
    times: list[Floats] = field(default_factory=list)
    values: list[Floats] = field(default_factory=list)


def join_readings(parts: Sequence[Part]) -> list[Signal]:
    """Each series sorted by time. What an earlier file holds already, as in two exports of one diary, counts once."""
    known: dict[_Key, list[_Series]] = {}
    for part in parts:
        incoming = _keyed(part)
        repeated = _repeated_times(incoming, known)
        for key, (signal, times) in incoming.items():
            alike = known.setdefault(key, [])
            new = ~np.isin(_ticks(times), repeated) if alike else np.ones(len(times), bool)
            if alike and not new.any():
                continue
            begin = times[new].min(initial=np.inf)
            series = next((s for s in alike if signal.kind in _MIXABLE or s.times[-1].max(initial=0) <= begin), None)
            if series is None:
                alike.append(series := _Series(part.label, signal))
            series.times.append(times[new])
            series.values.append(signal.values[new])
    joined = []
    for alike in known.values():
        for series in alike:
            times, values = np.concatenate(series.times), np.concatenate(series.values)
            order = np.argsort(times, kind="stable")
            name = series.signal.name + f" ({series.label})" * (len(alike) > 1)
            joined.append(replace(series.signal, name=name, times=times[order], values=values[order]))
    return joined


def _keyed(part: Part) -> dict[_Key, tuple[Signal, Floats]]:
    seen: Counter[tuple[str, Kind, str]] = Counter()
    keyed = {}
    for signal in part.source.readings:
        key = "" if signal.kind in _MIXABLE else signal.name.casefold(), signal.kind, signal.unit
        keyed[(*key, seen[key])] = signal, np.asarray(signal.times) + part.offset
        seen[key] += 1
    return keyed


def _repeated_times(incoming: dict[_Key, tuple[Signal, Floats]], known: dict[_Key, list[_Series]]) -> Floats:
    """The times at which every reading is known already. A row goes or stays whole, so that pressures stay paired."""
    same, different = [np.empty(0)], [np.empty(0)]
    for key, (signal, times) in incoming.items():
        if key not in known:
            continue
        begin = times.min(initial=np.inf) - 1
        earlier = [
            _pairs(t, v)
            for series in known[key]
            for t, v in zip(series.times, series.values, strict=True)
            if t.max(initial=-np.inf) >= begin
        ]
        is_known = np.isin(_pairs(times, signal.values), np.concatenate([np.empty(0), *earlier]))
        same.append(_ticks(times[is_known]))
        different.append(_ticks(times[~is_known]))
    return np.setdiff1d(np.concatenate(same), np.concatenate(different))


def _ticks(times: Floats) -> Floats:
    """Whole microseconds, as clocks count, so that a time compares equal whichever file's start it came by."""
    return np.round(times * 1e6)


def _pairs(times: Floats, values: Floats) -> np.typing.NDArray[np.complex128]:
    return np.asarray(_ticks(times) + 1j * np.nan_to_num(values, nan=-1e300), np.complex128)
