"""Frames and the decoder, against golden bytes and an independent decoder."""

import re
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.link.examples import EXAMPLES, HEADER, STORED_TYPES, golden_frames
from tests.reference import protocol
from wbs import link
from wbs._core.generated.link import Samples
from wbs.link._codec import Losses
from wbs.link._messages import CLASSES, Unknown

GOLDEN = golden_frames()
BEAT = link.encode(link.Beat(source="ecg", interval=1, quality=1))


@pytest.mark.parametrize(
    ("number", "message", "numbers", "golden"),
    [(*example, golden) for example, golden in zip(EXAMPLES, GOLDEN, strict=True)],
    ids=[type(message).__name__ for _, message, _ in EXAMPLES],
)
def test_golden_frames(number, message, numbers, golden):
    stored = number in STORED_TYPES
    assert link.encode(message, **HEADER, stored=stored) == golden
    ((header, body),) = protocol.packets(golden)
    assert header == [number, stored, *HEADER.values()]
    assert protocol.fields(number, body) == numbers
    batch = link.Decoder().push(golden)
    frames, samples = batch.frames, batch.samples
    if isinstance(message, Samples):
        assert (samples[0].first, samples[0].time_ms, samples[0].counts.tolist()) == (
            15_000,
            60_000,
            [[-1, -(1 << 23)]],
        )
    else:
        assert (frames[0].message, bytes(frames[0]), frames[0].unix_ms) == (message, golden, 1_800_000_060_000)


def test_every_type_has_a_golden_frame_and_the_manual_shows_true_ones():
    assert [number for number, _, _ in EXAMPLES] == list(CLASSES) == list(protocol.BODIES)
    manual = (Path(__file__).parents[2] / "docs/protocol.md").read_text()
    shown = [bytes.fromhex(block) for block in re.findall(r"```text\n([0-9a-f\s]+)```", manual)]
    assert shown
    assert set(shown) <= set(GOLDEN)


def test_vitals_and_alarms_fit_an_sms():
    # Below 254 bytes, a frame's size does not depend on its content.
    assert max(len(frame) for frame, example in zip(GOLDEN, EXAMPLES, strict=True) if example[0] in (5, 7, 8)) <= 140


def test_there_is_one_nan_on_the_wire():
    assert link.encode(link.Vitals(heart_rate=-np.nan)) == link.encode(link.Vitals(heart_rate=np.nan))


@pytest.mark.parametrize("fill", [b"\0", b"\xff"])
def test_every_length_of_body(fill):
    bodies = [fill * size for size in range(513)]
    data = b"".join(link.encode(Unknown(50, body), clock_ms=-1, time_ms=-5) for body in bodies)
    assert [body for _, body in protocol.packets(data)] == bodies
    assert [(frame.body, frame.time_ms) for frame in link.Decoder().push(data).frames] == [(b, -5) for b in bodies]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 1500), st.integers(0, 3), st.binary(max_size=3))), st.integers(1, 300))
def test_damage_in_any_chunks_leaves_exactly_the_whole_frames(edits, chunk):
    data = bytearray(b"".join(frame for frame, example in zip(GOLDEN, EXAMPLES, strict=True) if example[0] != 3))
    for at, length, replacement in edits:
        data[at : at + length] = replacement
    decoder, whole = link.Decoder(), link.Decoder()
    frames = [frame for at in range(0, len(data), chunk) for frame in decoder.push(data[at : at + chunk]).frames]
    assert frames == whole.push(data).frames
    assert decoder.losses == whole.losses
    assert [frame.body for frame in frames] == [body for _, body in protocol.packets(bytes(data))]
    assert all(bytes(frame) in GOLDEN and data[frame.end - 1] == 0 for frame in frames)


def of_version_two():
    packet = b"\2" + b"\1" * 30
    packet += zlib.crc32(packet).to_bytes(4, "little")
    return bytes([len(packet) + 1]) + packet


@pytest.mark.parametrize(
    ("damage", "loss"),
    [
        (b"Booting...\r\n", "malformed"),
        (BEAT[:20], "malformed"),
        (b"\x55" * 100_000, "oversized"),
        (BEAT[:-2] + bytes([BEAT[-2] ^ 1]), "bad_crc"),
        (of_version_two(), "unknown_version"),
        (link.encode(Unknown(50, b"later"), stored=True), "unknown_type"),
        (link.encode(Unknown(7, b"short")), "unreadable"),
        (link.encode(Unknown(7, b"\x63" + bytes(7))), "unreadable"),  # a kind of alarm yet to come
        (link.encode(Samples(0, 0, 0, bytes(3))), "unreadable"),
        (link.encode(Samples(0, 2, 0, bytes(9))), "unreadable"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_kind_of_loss_is_counted_and_the_next_frame_is_read(damage, loss):
    decoder = link.Decoder()
    *others, last = decoder.push(damage + BEAT).frames
    assert last.message == link.Beat(source="ecg", interval=1, quality=1)
    assert all(isinstance(frame.message, Unknown) for frame in others)
    assert decoder.losses == Losses(**{loss: 1})


def test_fields_of_a_later_release_are_passed_over_and_forwarded():
    longer = link.encode(Unknown(67, (5).to_bytes(8, "little") + b"more"))
    (frame,) = link.Decoder().push(longer).frames
    assert (frame.message, bytes(frame)) == (link.SetClock(5), longer)


@pytest.mark.parametrize(
    ("headers", "missed"),
    [
        ([(1, 50, False), (1, 51, False), (1, 55, False)], 3),
        ([(1, 0, False), (1, 90, True), (1, 1, False)], 0),
        ([(1, 7, False), (2, 2, False)], 2),
        ([(1, 7, False), (1, 7, False), (1, 8, False)], 0),
        ([(1, 2**32 - 1, False), (1, 1, False)], 1),
    ],
)
def test_live_loss_is_counted_apart_from_stored_frames(headers, missed):
    decoder = link.Decoder()
    for boot, sequence, stored in headers:
        decoder.push(link.encode(link.Vitals(), source=1, boot=boot, sequence=sequence, stored=stored))
    assert decoder.losses.missed == missed


def test_runs_of_samples_end_at_a_gap_a_reboot_and_another_stream():
    pieces = [(1, 0, 0), (1, 1, 0), (1, 0, 2), (1, 0, 6), (2, 0, 8)]
    data = b"".join(link.encode(Samples(stream, 1, first, bytes(6)), boot=boot) for boot, stream, first in pieces)
    runs = link.Decoder().push(data).samples
    found = [(run.boot, run.stream, run.first, len(run.counts)) for run in runs]
    assert found == [(1, 0, 0, 4), (1, 1, 0, 2), (1, 0, 6, 2), (2, 0, 8, 2)]
    with pytest.raises(ValueError, match="not been described"):
        runs[0].values()


@pytest.mark.parametrize(
    ("message", "header", "cause"),
    [
        (link.ShowText("é" * 81), {}, "text must have a length of at most 160, not 162"),
        (link.Measure(("ekg",)), {}, "'ekg' is not one of optical, ecg, cuff"),
        (link.SetSettings(cuff_interval_seconds=-1), {}, "cuff_interval_seconds cannot be -1"),
        (link.SetSettings(upright=(0, 1)), {}, "upright must have a length of 3"),
        (Unknown(50, bytes(513)), {}, "at most 512 bytes"),
        (link.Download(), {"source": 1 << 32}, "source cannot be"),
        (link.Download(), {"time_ms": 1 << 47}, "48 bits"),
    ],
)
def test_what_does_not_fit_is_named(message, header, cause):
    with pytest.raises(ValueError, match=cause):
        link.encode(message, **header)
