"""A capture as a recording, for `wbs.read` and `wbs analyze`."""

import threading
from datetime import datetime, timedelta, timezone
from typing import BinaryIO

from wbs._base.errors import InputError, decoding
from wbs._core.generated.link import Alarm, Alert, EcgStrip, Vitals
from wbs._signals.kinds import Kind
from wbs._signals.source import Floats, Source, check_size
from wbs.link._capture._format import FILE_HEADER, check_header
from wbs.link._playback import _results as results
from wbs.link._playback._samples import Track, channels_of, stretches_of, tracks_of
from wbs.link._playback._survey import Survey


def open_capture(file: BinaryIO) -> Source:
    """Survey the file, which must stay open. What a recorder adds later is not seen."""
    check_header(file.read(len(FILE_HEADER)))
    with decoding("the capture"):
        return _source(file, Survey(file))


def _source(file: BinaryIO, survey: Survey) -> Source:
    dated = [(boot, boot.origin_ms) for boot in survey.boots if boot.origin_ms is not None]
    described = [stretches_of(boot) for boot, _ in dated]
    stretches = [stretch for found, _ in described for stretch in found]
    moments = [int(stretch.times_ms[0]) for stretch in stretches] + [time_ms for time_ms, _ in survey.entered]
    for boot, origin in dated:
        moments += [origin + f.time_ms for f in boot.frames if isinstance(f.message, Vitals | Alarm | Alert)]
    if not moments:
        raise InputError("the capture holds no samples or results yet")
    start_ms = min(moments)
    tracks = tracks_of(stretches, start_ms)
    channels = channels_of(tracks)
    check_size(len(channels), max([(max(moments) - start_ms) / 1000, *(t.length / t.fs for t in tracks)]))
    reading = threading.Lock()

    def excerpt(start: float, end: float) -> list[Floats]:
        parts: list[Floats] = []
        with reading:
            for track in tracks:
                channel = channels[len(parts)]
                parts.extend(track.excerpt(file, channel.index(start), channel.index(end)))
        return parts

    entries = [((time_ms - start_ms) / 1000, entry) for time_ms, entry in survey.entered]
    found, events = [], results.entered_events(entries)
    for boot, origin in dated:
        own = results.timed(boot, start_ms)
        found += own
        events += results.device_alarms(own, (origin + boot.last_ms - start_ms) / 1000)
    readings = results.device_readings(found) + results.entered_readings(entries)
    start = datetime.fromtimestamp(start_ms / 1000, timezone(timedelta(seconds=survey.utc_offset or 0)))
    notes = _notes(survey, tracks, sum(undescribed for _, undescribed in described))
    first = (min((int(stretch.times_ms[0]) for stretch in stretches), default=start_ms) - start_ms) / 1000
    return Source(
        channels,
        excerpt,
        readings,
        start,
        notes,
        is_costly=True,
        events=events,
        sampled_from=first,
        is_duty_cycled=any(channel.kind is Kind.CUFF for channel in channels),  # the ring and the patch never rest
    )


def _notes(survey: Survey, tracks: list[Track], undescribed: int) -> list[str]:
    notes = []
    if tracks and len(gaps := max(tracks, key=lambda track: track.length / track.fs - track.gaps.sum()).gaps):
        notes.append(f"The file has {_counted(len(gaps), 'gap')}, {gaps.sum():.6g} s in all.")
    if survey.damaged:
        notes.append(f"Skipped as torn or damaged: {_counted(survey.damaged, 'byte')}.")
    if undescribed:
        notes.append(f"Left out, since the device did not say what they measure: {_counted(undescribed, 'sample')}.")
    if undated := sum(len(boot.frames) for boot in survey.boots if boot.origin_ms is None):
        notes.append(f"Left out, since the device restarted before its clock was set: {_counted(undated, 'result')}.")
    pieces = [f.message for boot in survey.boots for f in boot.frames if isinstance(f.message, EcgStrip)]
    if strips := sum(piece.last for piece in pieces):
        notes.append(f"Kept in the capture, but not read as a signal: {_counted(strips, 'stored ECG strip')}.")
    if len(devices := sorted({boot.source for boot in survey.boots})) > 1:
        notes.append(f"The capture holds devices {', '.join(map(str, devices[:8]))}, which are read as one wearer's.")
    return notes


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
