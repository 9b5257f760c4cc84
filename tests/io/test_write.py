"""What the writers make, read back by the formats' own packages and by `wbs.read`."""

from datetime import datetime, timedelta, timezone

import edfio
import numpy as np
import pandas as pd
import pytest
import wfdb

import wbs
from wbs import Recording, Signal
from wbs._apps.convert._files import _write_recording
from wbs._signals.kinds import recognize
from wbs._signals.source import Logged, in_memory
from wbs.io._write import _survey
from wbs.io._write._output import Output
from wbs.io._write._wfdb_beats import write_beats

BINARY = ["hea", "edf", "bdf"]
START = datetime(2025, 3, 1, 22, 0, 1, 250000)


@pytest.fixture
def write(tmp_path):
    def write(suffix, signals, start=None, events=()):
        source, output = in_memory(Recording(signals, start)), Output(tmp_path / f"a.{suffix}", tmp_path)
        source.events = list(events)
        _write_recording(source, output, suffix.replace("hea", "wfdb"))
        return output.path, " ".join(output.notes)

    return write


def wave(fs, seconds=25, name="pleth", unit="NU", change=lambda x: x):
    values = np.sin(np.arange(round(fs * seconds)) / 7) + np.random.default_rng(1).normal(0, 0.1, round(fs * seconds))
    return Signal(name, recognize(name), change(values), unit, fs)


def gapped(values):
    values[:3] = values[100] = values[900:3100] = values[-2:] = np.nan
    values[50] = np.inf
    return values


def read_edf(path):
    return (edfio.read_edf if path.suffix == ".edf" else edfio.read_bdf)(path)


def by_package(path):
    """The values, rate and step of each channel."""
    if path.suffix == ".hea":
        record = wfdb.rdrecord(str(path.with_suffix("")), smooth_frames=False)
        rates = record.fs * np.array(record.samps_per_frame)
        return list(zip(record.e_p_signal, rates, 1 / np.array(record.adc_gain), strict=True))
    return [
        (
            np.where(s.digital == s.digital_min, np.nan, s.data),
            s.sampling_frequency,
            np.ptp(s.physical_range) / np.ptp(s.digital_range),
        )
        for s in read_edf(path).signals
    ]


def assert_same(values, signal, step):
    expected = np.where(np.isfinite(signal.values), signal.values, np.nan)
    np.testing.assert_allclose(values[: len(expected)], expected, rtol=1e-14, atol=step)
    assert np.isnan(values[len(expected) :]).all()


CASES = {
    "rates": [wave(250), wave(51.2), wave(4, 11), wave(0.2)],
    "fractional": [wave(128.0123456)],
    "gaps": [wave(200, change=gapped), wave(200, change=lambda x: x * np.nan), wave(200, 0.01)],
    "constant": [wave(50, change=lambda x, level=level: x * 0 + level) for level in (0, -3.3, 2**23 - 1, 1.7e12)],
    "counts": [wave(100, change=lambda x: (x * 8e6).round().clip(-(2**23), 2**23 - 1))],
    "offset": [wave(100, change=lambda x: (x * 900).round() + 16_000_000)],
    "scales": [wave(100, change=lambda x, scale=scale: x * scale) for scale in (1e-12, 1e-6, 3e9, 1e30)],
    "spike": [wave(100, change=lambda x: np.append(x, 1e9))],
}


@pytest.mark.parametrize("suffix", BINARY)
@pytest.mark.parametrize("case", CASES)
def test_samples_and_gaps_come_back_within_a_step(write, case, suffix):
    path, _ = write(suffix, CASES[case])
    for signal, ours, (values, fs, step) in zip(CASES[case], wbs.read(path).signals, by_package(path), strict=True):
        assert (fs, ours.fs) == pytest.approx((signal.fs, signal.fs), rel=1e-8)
        assert_same(values, signal, step)
        assert_same(ours.values, signal, step)
        if len(known := signal.values[np.isfinite(signal.values)]) > 2 and np.ptp(known):
            assert step < np.ptp(known) / 30000


@pytest.mark.parametrize("start", [None, START])
@pytest.mark.parametrize("case", sorted(CASES.keys() - {"rates"}))
def test_a_table_keeps_every_value(write, case, start):
    path, _ = write("csv", CASES[case], start)
    table, ours = pd.read_csv(path), wbs.read(path)
    assert ours.start == start
    for signal, title, read in zip(CASES[case], table.columns[1:], ours.signals, strict=True):
        assert_same(table[title].to_numpy(float), signal, 1e-15)
        np.testing.assert_allclose(read.values, table[title], rtol=1e-11)
        assert read.fs == pytest.approx(signal.fs, rel=0.5 / len(table))  # the reader prefers a whole number


def test_each_rate_has_a_table_and_they_join_again(write, tmp_path):
    signals = [wave(250, name="ecg", unit="mV"), wave(51.2, name="acc x", unit="g")]
    path, notes = write("csv", signals, START)
    assert "a file each" in notes
    joined = sorted(wbs.read([path, tmp_path / "a.51.2Hz.csv"]).signals, key=lambda signal: -signal.fs)
    for signal, read in zip(signals, joined, strict=True):
        assert (read.kind, read.fs) == (signal.kind, pytest.approx(signal.fs))
        assert_same(read.values, signal, 1e-12)


@pytest.mark.parametrize("suffix", BINARY)
def test_a_converters_steps_are_kept_exactly(write, suffix):
    signal = wave(360, change=lambda x: (x * 200).round() / 200)
    path, notes = write(suffix, [signal])
    assert_same(by_package(path)[0][0], signal, 1e-9)
    assert "rounded" not in notes


def test_a_wfdb_header_describes_its_samples(write):
    path, _ = write("hea", [wave(360, change=lambda x: gapped(x.round(2))), wave(360, change=lambda x: x.round(1))])
    record = wfdb.rdrecord(str(path.with_suffix("")), physical=False)
    assert record.fmt == ["16", "16"]
    assert record.init_value == list(record.d_signal[0])
    assert [total % 65536 for total in record.checksum] == record.calc_checksum()


@pytest.mark.parametrize(
    ("case", "suffix", "is_noted"),
    [("spike", "edf", True), ("spike", "hea", True), ("counts", "bdf", False), ("fractional", "edf", False)],
)
def test_coarse_steps_are_noted(write, case, suffix, is_noted):
    assert ("rounded to steps" in write(suffix, CASES[case])[1]) == is_noted


@pytest.mark.parametrize("suffix", ["hea", "edf"])
def test_rates_without_a_common_frame_keep_time_and_every_sample(write, suffix):
    signals = [Signal(f"x{fs}", "other", np.arange(round(fs * 400.0)), "", fs) for fs in (25.0123, 13.3345, 0.7071)]
    path, notes = write(suffix, signals + [wave(fs, 400) for fs in (3.1416, 2.7183, 1.4142)])
    assert "repeats" in notes
    for signal, (values, fs, _) in zip(signals, by_package(path), strict=False):
        numbers = values[np.isfinite(values)].round()
        assert set(numbers) == set(signal.values)
        assert np.abs(numbers - np.arange(len(numbers)) / fs * signal.fs).max() <= 0.5001


def test_beats_come_back_however_far_apart(tmp_path):
    samples = np.cumsum([0, 1023, 1024, 70_000, 5, 2**31 - 1, 2**33])
    write_beats(tmp_path / "a.qrs", samples, np.array(list("NNQVSPN")), 3, 128.5)
    marks = wfdb.rdann(str(tmp_path / "a"), "qrs")
    assert list(marks.sample) == list(samples)
    assert ("".join(marks.symbol), set(marks.chan), marks.fs) == ("NNQVS/N", {3}, 128.5)


def test_edf_annotations_name_gaps_and_events(write):
    events = [Logged(3.5, 3.5, "mark", "", "caf\xe9\x14 \u5fc3"), Logged(4, 30, "device_fall", "high", "")]
    path, notes = write("edf", [wave(200, 24.5, change=gapped)], START, events)
    edf = read_edf(path)
    assert (edf.reserved, edf.is_continuous, edf.startdatetime) == ("EDF+C", True, START)
    gaps = [(a.onset * 200, a.duration * 200) for a in edf.annotations if a.text == "missing: pleth"]
    np.testing.assert_allclose(gaps, [(0, 3), (50, 1), (100, 1), (900, 2200), (4898, 2), (4900, 100)], atol=1e-6)
    assert {(3.5, None, "mark: caf\xe9 \u5fc3"), (4, 26, "device_fall")} < set(edf.annotations)
    assert "digital minimum" in notes
    assert "0.5 s are added" in notes


def test_long_names_lose_what_they_share_first(write):
    path, _ = write("edf", [wave(50, 2, f"Shimmer_40AC_Accel_LN_{axis}_CAL") for axis in "XY"])
    assert read_edf(path).labels == ("Accel_LN_X_CAL", "Accel_LN_Y_CAL")


def test_countless_gaps_are_all_kept_but_not_all_annotated(write):
    signal = wave(1000, change=lambda x: np.where(np.arange(len(x)) % 2, x, np.nan))
    path, notes = write("edf", [signal])
    assert len(read_edf(path).annotations) == _survey.MAX_GAPS
    assert "Only the first" in notes
    assert_same(wbs.read(path).signals[0].values, signal, 1e-4)


@pytest.mark.parametrize("suffix", ["hea", "edf", "csv"])
def test_any_names_stay_distinct_and_tell_their_kind(write, suffix):
    named = [
        ("ECG (uV)", "ecg", "mV"),
        ("Brustwand\xadableitung \xfcber dem Herzen, EKG" * 9, "ecg", "mV"),
        ("\u5fc3\u7535\n\u56fe", "ecg", "mV"),
        ("ECG electrode contact quality", "other", "k\u03a9"),
        ("PPG (red)", "red", "red"),
        ("temp", "temperature", "\xb0C"),
        ("temp", "temperature", "degrees (of) Celsius."),
        ("EDF Annotations", "other", "\xb5S"),
        ("time", "other", "s"),
        ("=1+1", "other", ""),
    ]
    signals = [Signal(name, kind, wave(100, 2).values, unit, 100) for name, kind, unit in named]
    path, notes = write(suffix, signals)
    read = wbs.read(path).signals
    assert [s.kind for s in read] == [s.kind for s in signals]
    assert len({s.name for s in read}) == len(signals)
    assert [read[i].unit for i in (0, 5)] == ["mV", "\xb0C" if suffix == "csv" else "degC"]
    assert read[-1].unit in ("", "NU")
    assert "'PPG (red)' as" in notes
    assert_same(read[0].values, signals[0], 1e-4)
    if suffix == "csv":
        assert pd.read_csv(path).columns[-1] == "'=1+1"


@pytest.mark.parametrize("suffix", ["hea", "edf", "csv"])
@pytest.mark.parametrize(
    "start",
    [
        None,
        START,
        START.replace(year=1975),
        START.replace(year=2150),
        START.replace(tzinfo=timezone(-timedelta(hours=5))),
    ],
)
def test_the_start_is_kept_or_noted(write, suffix, start):
    path, notes = write(suffix, [wave(100, 2)], start)
    read = wbs.read(path).start
    assert (read and read.isoformat()) == (start and start.isoformat())
    if start and start.tzinfo and suffix != "csv":
        assert "-0500" in notes
        own = read_edf(path).startdatetime if suffix == "edf" else wfdb.rdheader(path.with_suffix("")).base_datetime
        assert own == START
    if start and suffix == "edf":
        assert (str(start.date()) in notes) == (start.year != START.year)


def test_a_start_that_was_edited_later_wins_over_the_remark(write):
    path, _ = write("hea", [wave(100, 2)], START.astimezone(timezone(timedelta(hours=1))).replace(day=15))
    path.write_text(path.read_text().replace("/2025", "/2000"))
    assert wbs.read(path).start.year == 2000


@pytest.mark.parametrize("suffix", BINARY)
def test_any_range_and_step_comes_back(write, suffix):
    random = np.random.default_rng(0)
    signals = []
    for _ in range(150):
        step, levels = 10 ** random.uniform(-9, 9), random.choice([1, 2, 255, 65531, 65532, 65533, 65534, 65535])
        offset = random.choice([0, -1, 1]) * 10 ** random.uniform(0, 10)
        values = (np.append(random.integers(0, levels + 1, 16), [0, 1, levels, np.nan]) + offset) * step
        signals.append(Signal("x", "other", values, "", 20))
    for group in (signals, [signal for signal in signals if len(np.unique(signal.values)) < 5]):
        for signal, (values, _, step) in zip(group, by_package(write(suffix, group)[0]), strict=True):
            assert_same(values, signal, step)


@pytest.mark.parametrize("suffix", ["hea", "edf", "csv"])
def test_readings_and_events_go_beside_the_samples(write, tmp_path, suffix):
    readings = [
        Signal("systolic", "sbp", [120, 125, np.nan], "mmHg", times=[1, 1, 7.5]),
        Signal("heart rate", "heart_rate", [61], "bpm", times=[3]),
    ]
    _, notes = write(suffix, [wave(100), *readings], START, [Logged(2, 2, "mark", "", "=HYPERLINK(1)")])
    assert "a.readings.csv" in notes
    read = wbs.read(tmp_path / "a.readings.csv")
    assert read.start == START + timedelta(seconds=1)
    systolic, rate = ({(t, v) for t, v in zip(s.times, s.values, strict=True) if v > 0} for s in read.signals)
    assert (systolic, rate) == ({(0, 120), (0, 125)}, {(2, 61)})
    assert (tmp_path / "a.events.csv").read_text() == "start,end,kind,priority,detail\n2,2,mark,,'=HYPERLINK(1)\n"
