"""A capture as a recording: its signals, their times, its readings and its events."""

import random
from contextlib import suppress
from itertools import pairwise

import numpy as np
import pytest

import wbs
from tests.formats.fixtures import VERSION_1
from wbs import link, sim
from wbs._base.errors import InputError
from wbs._core.generated.link import ClockChanged
from wbs.alarms import AlarmKind, Priority
from wbs.analysis._cuff_readings import entered
from wbs.bp import CuffFailure
from wbs.io._read import open_source
from wbs.link._capture._format import FILE_HEADER, pack, records
from wbs.link._capture._writer import CaptureWriter

FIXTURE = VERSION_1 / "capture.wbs"
NOON = 1_800_014_400_000


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.csv"  # its content decides


@pytest.fixture(scope="module")
def seconds():
    """The bytes of each of a patch's first seconds."""
    device = sim.VirtualDevice("patch")
    return [device.run(1) for _ in range(20)]


def by_name(recording):
    return {signal.name: signal for signal in recording.signals}


def holes(signal):
    """The edges of its gaps, in seconds."""
    return (np.flatnonzero(np.diff(np.isnan(signal.values), prepend=False, append=False)) / signal.fs).tolist()


def write(path, chunks, begin=NOON, step=1000):
    with CaptureWriter(path) as writer:
        for number, chunk in enumerate(chunks, 1):
            writer.append(chunk, begin + step * number)


def stored(message, sequence, time_ms, boot=1, clock_ms=NOON):
    return link.encode(message, source=1, boot=boot, sequence=sequence, time_ms=time_ms, clock_ms=clock_ms, stored=True)


def test_version_1_reads_as_it_always_has():
    recording = wbs.read(FIXTURE)
    signals = by_name(recording)
    assert recording.start.isoformat() == "2027-01-15T09:00:00+01:00"
    assert recording.notes == ["The file has 2 gaps, 12 s in all.", "Skipped as torn or damaged: 793 bytes."]
    assert [(s.kind, s.fs, len(s.values)) for s in recording.signals[:3]] == [
        (kind, 50, 2200) for kind in ("red", "ir", "reference")
    ]
    assert signals["red"].values[:3].tolist() == [179240, 179250, 179245]
    assert np.nansum(signals["ir"].values) == 179372287
    assert holes(signals["red"]) == [4, 5, 12, 40]  # a lost second; then a dead sensor, a tear and a reboot
    assert {s.name: (*s.times, *s.values.round(1), s.unit) for s in recording.signals[3:]} == {
        "heart_rate": (8, 68.9, "bpm"),
        "spo2": (8, 97.0, "%"),
        "entered systolic": (9, 121, "mmHg"),
        "entered diastolic": (9, 79, "mmHg"),
    }
    events = wbs.analyze(FIXTURE).tables["events"]
    assert events[events["kind"] != "no_signal"].tolist() == [
        (3, 3, "mark", "", "Stood up, café"),
        (9, 9, "cuff_reading", "", "121/79 mmHg, entered by hand"),
        (16.56, 37.44, "device_no_signal", "medium", "PPG flat or missing; check the sensor"),
    ]
    with open_source(FIXTURE) as source:
        assert entered(source, delay=4).times_in(source).tolist() == [5]


def test_the_patch_has_its_kinds_units_and_heart_rate(path, seconds):
    write(path, seconds)
    assert [(s.name, s.kind, s.unit, s.fs) for s in wbs.read(path).signals] == [
        ("ecg", "ecg", "mV", 250),
        ("scg", "scg", "g", 250),
        *((f"ppg_{number}", "ppg", "", 250) for number in (1, 2, 3)),
        *((f"acc_{axis}", "acc", "g", 250) for axis in "xyz"),
    ]
    analysis = wbs.analyze(path)
    assert 20 <= len(analysis.tables["beats"]) <= 25
    assert (analysis.summary["duration"], analysis.summary["notes"]) == (20, [])


def test_no_signal_is_missed_between_an_old_result_and_the_first_sample(path, seconds):
    write(path, [stored(link.Vitals(heart_rate=70, heart_rate_quality=1), 0, 0, boot=2, clock_ms=NOON - 600_000)])
    write(path, seconds)
    analysis = wbs.analyze(path)
    assert analysis.summary["duration"] == 620
    assert analysis.summary["alarms"]["kinds"] == {}


def test_a_wrist_units_time_off_is_no_alarm_and_its_one_reading_no_day(path, tmp_path):
    device = sim.VirtualDevice("wrist")
    device.write(link.encode(link.SetSettings(streaming=True)))
    write(path, [device.run(1) for _ in range(160)])
    assert holes(next(signal for signal in wbs.read(path).signals if signal.kind == "ir"))
    analysis = wbs.analyze(path)
    assert analysis.summary["alarms"]["kinds"] == {}
    wbs.report.save(analysis, tmp_path / "out")
    assert "Mean pressure" in (tmp_path / "out" / "report.html").read_text()


def test_a_mark_stays_text_in_a_spreadsheet_and_a_page(path, tmp_path):
    with CaptureWriter(path) as writer:
        writer.mark("=1+1 </script><b>", NOON)
    wbs.report.save(wbs.analyze(path), tmp_path / "out")
    assert ",'=1+1 " in (tmp_path / "out" / "events.csv").read_text()
    assert "</script><b>" not in (tmp_path / "out" / "report.html").read_text()


@pytest.mark.parametrize("seed", range(3))
def test_garbled_frames_become_gaps_and_the_rest_stays_in_place_in_any_blocks(path, seconds, seed):
    rng, wire = random.Random(seed), bytearray(b"".join(seconds))
    (truth,) = link.Decoder().push(wire).samples
    for _ in range(30):
        wire[rng.randrange(1000, len(wire) - 1000)] ^= 0x55
    expected = np.full(truth.counts.shape, np.nan)
    for run in link.Decoder().push(wire).samples:
        rows = slice(run.first, run.first + len(run.counts))
        expected[rows] = truth.values()[rows]
    write(path, [bytes(wire[at : at + 777]) for at in range(0, len(wire), 777)], step=100)
    edges = [-2, *sorted(rng.uniform(0, 20) for _ in range(9)), 25]
    with open_source(path) as source:
        blocks = [np.array(source.excerpt(*span)) for span in pairwise(edges)]
    assert 200 < np.isnan(expected[:, 0]).sum() <= 400
    np.testing.assert_array_equal(np.hstack(blocks).T, expected)


@pytest.mark.parametrize(
    ("second", "begin", "gap"),
    [
        pytest.param(slice(15, 20), 15_000, [5, 15], id="the recorder paused"),
        pytest.param(slice(15, 20), -3_600_000, [5, 15], id="the computer's clock was set back"),
        pytest.param(slice(0, 5), 60_000, [5, 60], id="the device restarted without counting"),
        pytest.param(slice(0, 5), 2_000, [], id="and would overlap"),
    ],
)
def test_a_second_recording_follows_at_the_right_time(path, seconds, second, begin, gap):
    write(path, seconds[:5])
    write(path, seconds[second], NOON + begin)
    ecg = wbs.read(path).signals[0]
    assert holes(ecg) == gap
    assert np.isfinite(ecg.values).sum() == 2500


def test_samples_before_their_description_are_read(path, seconds):
    write(path, seconds[1:4])
    assert np.isfinite(wbs.read(path).signals[0].values).sum() == 750


def test_a_mark_stands_beside_its_samples_at_any_speed(path, seconds):
    with CaptureWriter(path) as writer:
        for number, chunk in enumerate(seconds, 1):
            writer.append(chunk, NOON + 50 * number)
            if number == 13:
                writer.mark("here", NOON + 50 * number)
    with open_source(path) as source:
        assert [event.start for event in source.events] == [13]


def test_a_downloaded_day_gives_the_24_hour_summary_with_its_flags(path):
    frames = []
    for n in range(48):
        vitals = link.Vitals(systolic=130, diastolic=80, pressure_quality=1, taken=("cuff",), lying=n >= 32)
        if n == 3:
            vitals.systolic, vitals.moving = 190, True
        if n == 5:
            vitals = link.Vitals(taken=("cuff",), cuff_failure=CuffFailure.MOTION)
        frames.append(stored(vitals, n, 1_800_000 * n, clock_ms=0))
    frames.append(stored(link.Vitals(systolic=99, diastolic=60, pressure_quality=1), 0, 0, boot=9, clock_ms=0))
    write(path, frames[:30])
    write(path, [*reversed(frames[20:]), stored(ClockChanged(), 48, 86_400_000)])
    analysis = wbs.analyze(path, exclude="moving")
    table = analysis.tables["ambulatory"]
    assert wbs.read(path).start.timestamp() == NOON / 1000
    assert table["time"].tolist() == [1800 * n for n in range(48)]
    assert np.flatnonzero(table["moving"]).tolist() == [3]
    assert np.flatnonzero(~table["used"]).tolist() == [3, 5]
    assert table["lying"].sum() == 16
    assert any("clock was set: 1 result" in note for note in analysis.summary["notes"])


def test_an_untrusted_value_is_no_reading(path):
    rates = [link.Vitals(heart_rate=70, heart_rate_quality=0.9), link.Vitals(heart_rate=190, heart_rate_quality=0.2)]
    write(path, [stored(vitals, n, 1000 * n) for n, vitals in enumerate(rates)])
    assert [(s.name, s.values.tolist()) for s in wbs.read(path).signals] == [("heart_rate", [70])]


def test_alarms_alone_make_a_report(path, tmp_path):
    fall = link.Alarm(kind=AlarmKind.FALL, priority=Priority.HIGH, reason="still_after_fall", raised=True, value=4.5)
    clear = link.Alarm(kind=AlarmKind.FALL, priority=Priority.HIGH, reason="resolved", raised=False)
    alert = link.Alert(cause="high_risk", raised=True, urgent=True, parameters=("spo2",))
    write(path, [stored(clear, 2, 9000), stored(fall, 0, 1000), stored(fall, 0, 1000), stored(alert, 1, 4000)])
    analysis = wbs.analyze(path)
    assert analysis.tables["events"].tolist() == [
        (0, 8, "device_fall", "high", "no movement after an impact of 4.5 g"),
        (3, 8, "device_alert", "high", "high risk: spo2"),
    ]
    wbs.report.save(analysis, tmp_path / "out")
    assert "high priority, 8" in (tmp_path / "out" / "report.html").read_text()


def test_an_empty_capture_and_an_endless_one_are_refused(path, seconds):
    write(path, [b"noise"])
    with pytest.raises(ValueError, match="no samples or results yet"):
        wbs.read(path)
    write(path, seconds[:1])
    write(path, seconds[:1], NOON + 101 * 86_400_000)
    with pytest.raises(ValueError, match="101 days"):
        wbs.read(path)


def test_a_wrong_index_under_a_right_crc_is_read_or_refused_cleanly(path):
    with FIXTURE.open("rb") as file:
        found = list(records(file))[:12]
    rng, refused = random.Random(0), 150
    for _ in range(refused):
        payloads = [bytearray(record.payload) for record in found]
        payload = rng.choice(payloads)
        payload[rng.randrange(min(len(payload), 100))] = rng.randrange(256)
        packed = [pack(record.type, record.time_ms, bytes(p)) for record, p in zip(found, payloads, strict=True)]
        path.write_bytes(FILE_HEADER + b"".join(packed))
        with suppress(InputError), open_source(path) as source:
            source.excerpt(0, 15)
            refused -= 1
    assert 0 < refused < 150
