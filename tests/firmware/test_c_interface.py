"""wbs/wbs.h, against Python's bits."""

import datetime
import subprocess
from collections import defaultdict
from dataclasses import astuple
from functools import cache

import numpy as np
import pytest

import wbs
from evaluation.synthetic.cuff import measurement
from tests.firmware.c_programs import program
from tests.formats.fixtures import of_a_later_release
from wbs import link
from wbs._core import alarms as native_alarms
from wbs.bp._profile import Equation, Profile, Reading
from wbs.sim import Change, Scenario, VirtualDevice, Wearer
from wbs.sim._body import _cuff

FS, SECONDS = 125, 200


@cache
def eventful():
    changes = [
        Change(0, bounce=0.3),
        Change(20, fall=6, bounce=0),
        Change(40, over=20, spo2=85, systolic=170, diastolic=110),
        Change(100, breath_depth=0),
        Change(125, breath_depth=1),
        Change(150, electrodes="off"),
        Change(170, electrodes="good"),
        Change(185, rhythm="asystole"),
    ]
    signals = Wearer(Scenario(SECONDS, changes), fs=FS).step(
        SECONDS * FS, "ecg", "scg", "red", "ir", "chest", "trunk_acc"
    )
    signals = {name: values.astype(np.float32) for name, values in signals.items()}
    signals["red"][9000:9200] = np.nan
    return signals


def replay(stage, *arrays, fs=FS):
    """The events by type. Pushes of 1 and of 997 frames must give the same."""
    data = b"".join(np.ascontiguousarray(array, np.float32).tobytes() for array in arrays)
    runs = []
    for chunk in (1, 997):
        command = [program("replay.c"), stage, str(fs), str(len(arrays[0])), str(chunk)]
        lines = defaultdict(list)
        for line in subprocess.check_output(command, input=data).decode().splitlines():
            lines[line.split()[0]].append(line.split()[1:])
        runs.append(lines)
    assert runs[0] == runs[1]
    return {kind: np.array(rows, float) for kind, rows in runs[0].items()}


COLUMNS = {
    "beat": "time interval quality unusual",
    "waves": "time qrs_onset qrs_offset t_end qtc quality",
    "fibrillation": "start end",
    "pulse": "time foot interval amplitude quality",
    "heart_rate": "start end bpm quality",
    "spo2": "start end percent ratio quality swapped",
    "breathing": "start end per_min quality",
    "pause": "start end",
    "transit": "start end pat pep ptt sa quality channel",
    "cuffless": "start end systolic diastolic pulse_pressure quality outside",
    "activity": "start end level cadence aerobic",
    "posture": "start end vertical upright lying",
    "fall": "time peak quality",
    "alarm": "time value kind priority reason raised",
}


def assert_same_bits(events, **tables):
    assert set(events) == set(tables)
    for kind, table in tables.items():
        expected = np.column_stack([table[name] for name in COLUMNS[kind].split()])
        assert np.isfinite(expected).any(axis=0).all(), f"a column of {kind} has no number to compare"
        np.testing.assert_array_equal(events[kind], expected, err_msg=kind)


def test_beats_and_waves():
    ecg = eventful()["ecg"]
    assert_same_bits(replay("beat", ecg), beat=wbs.ecg.detect_beats(ecg, FS))
    assert_same_bits(replay("waves", ecg), waves=wbs.ecg.delineate(ecg, FS))


def test_fibrillation():
    # Eighths of a second are exact both in seconds and in milliseconds.
    intervals = np.concatenate([np.full(60, 6), np.random.default_rng(0).integers(3, 11, 300), np.full(60, 6)]) / 8
    beats = np.rec.fromarrays(
        [np.cumsum(intervals), intervals, np.ones(420), np.zeros(420)], names=COLUMNS["beat"].split()
    )
    beats["unusual"][160:260] = 1
    rows = np.column_stack([1000 * beats["time"], beats["interval"], beats["quality"], beats["unusual"]])
    assert_same_bits(replay("fibrillation", rows, fs=1000), fibrillation=wbs.hrv.detect_fibrillation(beats))


def test_pulses_heart_rate_spo2_and_breathing():
    red, ir, acc = (eventful()[name] for name in ("red", "ir", "trunk_acc"))
    both = np.column_stack([red, ir])
    assert_same_bits(replay("pulse", red), pulse=wbs.ppg.detect_pulses(red, FS, polarity="down"))
    assert_same_bits(replay("heart_rate", both, acc), heart_rate=wbs.ppg.heart_rate(both, FS, motion=acc))
    assert_same_bits(replay("spo2", red, ir), spo2=wbs.ppg.spo2(red, ir, FS, curve=(108, -20, -3, 0.5)))
    rates, pauses = wbs.ppg.respiration_rate(ir, FS), wbs.ppg.detect_breathing_pauses(ir, FS)
    assert_same_bits(replay("breathing", ir), breathing=rates, pause=pauses)


def test_windows_of_whole_seconds_are_exact_at_a_fractional_rate():
    ir, acc = eventful()["ir"], eventful()["trunk_acc"]
    events = replay("heart_rate", np.column_stack([ir, ir]), acc, fs=124.7)["heart_rate"]
    assert events[:, :2].tolist() == [[start, start + 8] for start in range(0, 193, 2)]


def test_cuff():
    cuff = measurement(_cuff.Arm(), FS).astype(np.float32)
    read = wbs.bp.oscillometric(cuff, FS, diastolic_ratio=0.75)
    numbers = [read.systolic, read.diastolic, read.mean, read.pulse, read.quality, read.irregular]
    assert replay("oscillometer", cuff)["oscillometer"].tolist() == [[read.start, read.end, 0, *numbers]]


def test_transit_and_cuffless_pressure():
    ecg, chest, scg = (eventful()[name] for name in ("ecg", "chest", "scg"))
    transit = wbs.bp.transit_times(ecg, chest, FS, scg=scg)
    profile = Profile(
        model="ln_ptt_sa",
        method="person",
        date=datetime.date(2025, 1, 1),
        delay=0.07,
        sa=0.01,
        systolic=Equation(mmhg=120, per_delay=-60, per_sa=9),
        diastolic=Equation(mmhg=80, per_delay=-40, per_sa=2),
        pulse_pressure=Equation(mmhg=40, per_sa=7),
        readings=(Reading(systolic=110, diastolic=70), Reading(systolic=125, diastolic=85)),
    )
    pressure, beats = wbs.bp.cuffless_pressure(transit, profile), wbs.ecg.detect_beats(ecg, FS)
    assert_same_bits(replay("transit", ecg, chest, scg), transit=transit, cuffless=pressure, beat=beats)


def test_activity_posture_and_falls():
    acc = eventful()["trunk_acc"]
    assert_same_bits(replay("activity", acc), activity=wbs.motion.activity(acc, FS))
    assert_same_bits(replay("posture", acc), posture=wbs.motion.posture(acc, FS, upright=(0.125, 0.25, 1)))
    assert_same_bits(replay("fall", acc), fall=wbs.motion.detect_falls(acc, FS, site="trunk"))


def test_alarms_and_their_detectors():
    ecg, red, ir, acc = (eventful()[name] for name in ("ecg", "red", "ir", "trunk_acc"))
    monitor = native_alarms.Monitor(FS, False, astuple(wbs.alarms.Limits(spo2_percent=92)), [110, -25, 0, 0])
    pushed = monitor.push([np.column_stack([ecg, -2 * ecg]), ir, red, ir, None, acc, None], len(ecg))
    alarms = np.concatenate([pushed, monitor.flush()])
    assert len(set(alarms["kind"])) >= 4
    assert_same_bits(
        replay("alarm", ecg, -2 * ecg, red, ir, acc),
        alarm=alarms,
        beat=wbs.ecg.detect_beats(-2 * ecg, FS),
        pulse=wbs.ppg.detect_pulses(ir, FS),
        spo2=wbs.ppg.spo2(red, ir, FS),
        activity=wbs.motion.activity(acc, FS),
        fall=wbs.motion.detect_falls(acc, FS, site="trunk"),
    )


@pytest.mark.parametrize("kind", ["ring", "patch", "wrist", "cuff"])
def test_a_device_sends_drives_and_shows_what_the_virtual_one_does(kind):
    device = VirtualDevice(kind, Scenario(60, [Change(15, rhythm="asystole")]), device_id=77)
    trace = device._start_trace()
    asked = link.encode(link.GetSettings())
    device.write(asked)
    device.run(45)
    frames = np.concatenate(trace.frames).tobytes()
    command = [program("devices.cpp"), kind, str(trace.gain), asked.hex()]
    run = subprocess.run(command, input=trace.storage + frames, capture_output=True, check=True)
    assert len(trace.sent) > 1000
    assert (run.stdout, int(run.stderr)) == (trace.sent, trace.digest)


@pytest.mark.parametrize("kind", ["ring", "patch", "wrist", "cuff"])
def test_a_device_names_the_storage_of_a_later_release(kind):
    storage = of_a_later_release(b"\xff" * (4096 * 256), 0)
    assert subprocess.run([program("devices.cpp"), kind, "1", ""], input=storage).returncode == 10 + 4


def test_a_callers_mistakes_are_refused():
    assert subprocess.check_output([program("mistakes.c")], text=True) == ""
