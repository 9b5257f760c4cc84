"""The capture's writer and its follower: tears, full disks, refusals and repeats."""

import errno
import os
import random

import pytest

from tests.support.captures import CaptureReader, Received
from wbs import link
from wbs.link._capture._format import FILE_HEADER, CuffReading, Mark, pack
from wbs.link._capture._writer import CaptureWriter


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.wbs"


def result(sequence, **header):
    return link.encode(
        link.Vitals(heart_rate=60 + sequence), source=1, boot=1, sequence=sequence, stored=True, **header
    )


def sequences(reader):
    return [frame.sequence for entry in reader.read() if isinstance(entry, Received) for frame in entry.batch.frames]


def record(path, *numbers):
    """The file's size once each result was safe."""
    sizes = []
    with CaptureWriter(path) as writer:
        for number in numbers:
            writer.append(result(number))
            writer.sync()
            sizes.append(path.stat().st_size)
    return sizes


@pytest.fixture
def _no_waiting_for_the_disk(monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: None)


@pytest.mark.usefixtures("_no_waiting_for_the_disk")
@pytest.mark.parametrize("filler", [b"", bytes(300)], ids=["cut", "zeros"])
def test_a_tear_at_any_byte_costs_only_its_record_and_nothing_is_overwritten(path, filler):
    sizes, whole = record(path, 0, 1), path.read_bytes()
    for cut in range(len(FILE_HEADER) if filler else 0, len(whole) + 1):
        path.write_bytes(torn := whole[:cut] + filler)
        safe = [number for number, size in enumerate(sizes) if torn.startswith(whole[:size])]
        follower = CaptureReader(path)
        assert sequences(follower) == safe
        record(path, 2)
        assert path.read_bytes().startswith(torn)
        assert sequences(follower) == [2]
        assert sequences(CaptureReader(path)) == [*safe, 2]


def test_a_flipped_byte_costs_only_its_record(path):
    sizes, whole = record(path, 0, 1, 2), path.read_bytes()
    for at in range(sizes[0], sizes[1]):
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 0x10]) + whole[at + 1 :])
        assert sequences(CaptureReader(path)) == [0, 2]


def test_a_follower_waits_for_a_record_that_is_half_written(path):
    record(path, 0, 1)
    whole, found = path.read_bytes(), []
    path.write_bytes(b"")
    follower = CaptureReader(path)
    with path.open("ab", buffering=0) as file:
        for at in range(0, len(whole), 7):
            file.write(whole[at : at + 7])
            found += sequences(follower)
    assert found == [0, 1]


@pytest.mark.parametrize("seed", range(4))
def test_a_frame_arrives_with_its_last_byte_in_any_chunks(path, seed):
    rng, wire, ends = random.Random(seed), b"", []
    for number in range(40):
        wire += b"noise" * rng.choice([0, 0, 400]) + result(number)
        ends.append(len(wire))
    expected, at, now = [], 0, 10_000
    with CaptureWriter(path) as writer:
        while at < len(wire):
            size, now = rng.choice([1, 30, 500]), now + rng.choice([0, 7, 400, 70_000, -50])
            writer.append(wire[at : at + size], now)
            expected += [now for end in ends if at < end <= at + size]
            at += size
    assert [ms for entry in CaptureReader(path).read() for ms in entry.arrivals_ms] == expected


def test_a_repeat_reads_once_across_writers_and_readers(path):
    record(path, 0, 1, 0)
    reader = CaptureReader(path)
    assert sequences(reader) == [0, 1]
    with CaptureWriter(path) as writer:
        writer.append(result(1, clock_ms=1_800_000_000_000) + result(2))
    assert sequences(CaptureReader(path, reader.offset)) == [2]
    with pytest.raises(ValueError, match="another capture"):
        CaptureReader(path, reader.offset + 1)


def test_entries_keep_their_place_and_bad_ones_are_refused(path):
    with CaptureWriter(path) as writer:
        writer.mark("dizzy\n<b>é", 5)
        writer.cuff_reading(120.5, 80, 6)
        for bad in ((80, 120), (float("nan"), 80), (1200, 80)):
            with pytest.raises(ValueError, match="no cuff reading"):
                writer.cuff_reading(*bad)
        with pytest.raises(ValueError, match="at most 1000"):
            writer.mark("x" * 1001)
    with path.open("ab") as file:
        file.write(pack(99, 7, b"of a later release"))
    assert list(CaptureReader(path).read()) == [Mark(5, "dizzy\n<b>é"), CuffReading(6, 120.5, 80)]


@pytest.mark.parametrize(
    ("content", "cause"), [(b"time,ecg\n", "not a capture"), (FILE_HEADER[:8] + b"\2\0\0\0", "format_version is 2")]
)
def test_another_file_is_left_as_it_is(path, content, cause):
    path.write_bytes(content)
    for opener in (CaptureWriter, CaptureReader):
        with pytest.raises(ValueError, match=cause):
            opener(path)
    assert path.read_bytes() == content


def test_one_writer_at_a_time(path):
    with CaptureWriter(path), pytest.raises(ValueError, match="being recorded"):
        CaptureWriter(path)
    record(path, 0)
    with pytest.raises(ValueError, match="folder"):
        CaptureWriter(path.parent)


def test_what_a_full_disk_refused_is_written_once_there_is_room(path):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    record(path, 0)
    with CaptureWriter(path) as writer:
        writer.append(result(1))
        resource.setrlimit(resource.RLIMIT_FSIZE, (path.stat().st_size + 50, limits[1]))
        try:
            with pytest.raises(OSError, match=r"run\.wbs"):
                writer.sync()
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        assert sequences(CaptureReader(path)) == [0]
        writer.append(result(2))
    assert sequences(CaptureReader(path)) == [0, 1, 2]


def test_after_a_failed_sync_none_claims_success(path, monkeypatch):
    def fail(_):
        raise OSError(errno.EIO, "Input/output error")

    writer = CaptureWriter(path)
    writer.append(result(0))
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fail)
        with pytest.raises(OSError, match="Input/output"):
            writer.sync()
    with pytest.raises(OSError, match="Input/output"):
        writer.close()
    record(path, 0)
    assert sequences(CaptureReader(path)) == [0]
