from datetime import UTC, datetime, timedelta, timezone

import edfio
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import wbs
from wbs.io import _gather
from wbs.io._read import open_source

T0 = datetime(2024, 3, 1, 22, 0, 0)


def edf(path, at, seconds=20, seed=0, **rates):
    """Writes whole counts, which EDF keeps exactly, and returns them by channel."""
    rng = np.random.default_rng(seed)
    values = {name: rng.integers(-999, 999, round(seconds * fs)).astype(float) for name, fs in rates.items()}
    write_edf(path, at, {name: (values[name], fs) for name, fs in rates.items()})
    return values


def write_edf(path, at, channels, unit=""):
    start = T0 + timedelta(seconds=at)
    signals = [
        edfio.EdfSignal(values, fs, label=name, physical_range=(-32768, 32767), physical_dimension=unit)
        for name, (values, fs) in channels.items()
    ]
    edfio.Edf(signals, recording=edfio.Recording(startdate=start.date()), starttime=start.time()).write(path)
    return path


def table(path, start, times, **columns):
    rows = [
        ",".join([(start + timedelta(seconds=float(t))).isoformat(timespec="microseconds"), *map(str, row)])
        for t, *row in zip(times, *columns.values(), strict=True)
    ]
    path.write_text("\n".join([",".join(["time", *columns]), *rows]))
    return path


def by_name(recording):
    return {signal.name: signal for signal in recording.signals}


def gap(n):
    return np.full(n, np.nan)


def test_channels_side_by_side_are_aligned_in_any_order(tmp_path):
    a, b = tmp_path / "a.edf", tmp_path / "b.edf"
    ppg, ecg = edf(a, 7, PPG=64)["PPG"], edf(b, 0, ECG=100)["ECG"]
    for paths in ([a, b], (str(b), str(a)), tmp_path, tmp_path.glob("*.edf")):
        recording = wbs.read(paths)
        assert recording.start == T0
        assert [(s.name, s.fs) for s in recording.signals] == [("ECG", 100), ("PPG", 64)]
        assert_array_equal(recording.signals[0].values, ecg)
        assert_array_equal(recording.signals[1].values, np.r_[gap(7 * 64), ppg])
        assert any("transit time" in note for note in recording.notes)


def test_files_in_a_row_become_one_channel_with_few_open(tmp_path, monkeypatch):
    monkeypatch.setattr(_gather, "_OPEN_AT_ONCE", 2)
    starts = [0, 20, 45, 65]
    for n, at in enumerate(starts):
        table(tmp_path / f"{9 - n}.csv", T0 + timedelta(seconds=at), np.arange(1000) / 50, ecg=np.arange(1000) + n)
    recording = wbs.read(tmp_path)
    [signal] = recording.signals
    ramp = np.arange(1000)
    assert_array_equal(signal.values, np.r_[ramp, ramp + 1, gap(250), ramp + 2, ramp + 3])
    assert "Between the files there is 1 gap, 5 s in all." in recording.notes


def test_units_are_converted_before_files_are_matched(tmp_path):
    a = write_edf(tmp_path / "a.edf", 0, {"ECG": (np.full(100, 2.0), 100)}, "mV")
    b = write_edf(tmp_path / "b.edf", 1, {"ecg": (np.full(100, 2000.0), 100)}, "uV")
    [signal] = wbs.read([a, b]).signals
    assert_allclose(signal.values, np.full(200, 2.0))


@pytest.mark.parametrize(("late", "lead"), [(0.009, 0), (0.011, 1), (0.5, 25)])
def test_an_offset_goes_to_the_nearest_sample(tmp_path, late, lead):
    times, values = np.arange(600) / 50, np.arange(600.0)
    a = table(tmp_path / "a.csv", T0, times, ecg=values)
    b = table(tmp_path / "b.csv", T0 + timedelta(seconds=late), times, ppg=values)
    assert_array_equal(by_name(wbs.read([a, b]))["ppg"].values, np.r_[gap(lead), values])


@pytest.mark.parametrize("other", [49.8, 50.2, 25])
def test_another_rate_is_interpolated_and_keeps_its_times(tmp_path, other):
    first, second = np.arange(2000) / 50, np.arange(900) / other
    a = table(tmp_path / "a.csv", T0, first, ecg=first)
    b = table(tmp_path / "b.csv", T0 + timedelta(seconds=50), second, ecg=50 + second)
    recording = wbs.read([a, b])
    [signal] = recording.signals
    assert signal.fs == 50
    assert len(signal.values) == pytest.approx(2500 + 900 / other * 50, abs=1)
    expected = np.arange(len(signal.values)) / 50
    expected[2000:2500] = np.nan
    assert_allclose(signal.values[:-2], expected[:-2], atol=1e-3)
    assert any("interpolated" in note for note in recording.notes)


def test_the_same_samples_twice_count_once(tmp_path):
    values = edf(tmp_path / "a.edf", 0, 30, ECG=50)["ECG"]
    more = np.r_[values[500:], np.ones(100)]
    write_edf(tmp_path / "b.edf", 10, {"ECG": (more, 50)})
    (tmp_path / "copy.edf").write_bytes((tmp_path / "a.edf").read_bytes())
    [signal] = wbs.read([tmp_path, tmp_path / "a.edf"]).signals
    assert_array_equal(signal.values, np.r_[values, np.ones(100)])


def test_one_path_twice_needs_no_clock(tmp_path):
    (path := tmp_path / "a.csv").write_text("ecg\n1\n2\n3\n")
    assert_array_equal(wbs.read([path, path], fs=100).signals[0].values, [1, 2, 3])


def test_an_overlap_that_clocks_explain_keeps_the_earlier_file(tmp_path):
    a, b = edf(tmp_path / "a.edf", 0, ECG=50)["ECG"], edf(tmp_path / "b.edf", 19, seed=1, ECG=50)["ECG"]
    recording = wbs.read(tmp_path)
    assert_array_equal(recording.signals[0].values, np.r_[a, b[50:]])
    assert any("1 overlap, 1 s" in note for note in recording.notes)


@pytest.mark.parametrize("at", [0, 12])
def test_two_wearers_are_refused(tmp_path, at):
    edf(tmp_path / "a.edf", 0, ECG=50)
    edf(tmp_path / "b.edf", at, seed=1, ECG=50)
    with pytest.raises(ValueError, match=r"a\.edf and b\.edf hold different samples of ECG"):
        wbs.read(tmp_path)


def test_two_sensors_with_equal_names_stay_apart(tmp_path):
    a = edf(tmp_path / "chest.edf", 0, ECG=50, acc_x=25, acc_y=25)
    b = edf(tmp_path / "wrist.edf", 0, seed=1, PPG=50, acc_x=25, acc_y=25)
    signals = by_name(wbs.read(tmp_path))
    assert list(signals)[:3] == ["ECG", "acc_x (chest.edf)", "acc_y (chest.edf)"]
    assert_array_equal(signals["acc_x (chest.edf)"].values, a["acc_x"])
    assert_array_equal(signals["acc_x (wrist.edf)"].values, b["acc_x"])
    edf(tmp_path / "later.edf", 20, acc_x=25)
    with pytest.raises(ValueError, match="different samples of acc_x"):
        wbs.read(tmp_path)


def test_nights_with_other_names_stay_apart_and_say_so(tmp_path):
    edf(tmp_path / "a.edf", 0, ECG=50)
    edf(tmp_path / "b.edf", 30, EKG=50)
    assert any("share no time" in note for note in wbs.read(tmp_path).notes)


def test_clocks(tmp_path):
    times, values = np.arange(100) / 50, np.arange(100.0)
    utc = table(tmp_path / "utc.csv", T0.replace(tzinfo=UTC), times, ecg=values)
    ahead = (T0 + timedelta(seconds=3602)).replace(tzinfo=timezone(timedelta(hours=1)))
    paris = table(tmp_path / "paris.csv", ahead, times, ecg=values)
    assert_array_equal(wbs.read([paris, utc]).signals[0].values, np.r_[values, values])
    with pytest.raises(ValueError, match=r"utc\.csv has a time zone and that of local\.csv has none"):
        wbs.read([utc, table(tmp_path / "local.csv", T0, times, ppg=values)])
    (bare := tmp_path / "bare.csv").write_text("time_s,ppg\n0,1\n0.02,2\n0.04,3\n")
    with pytest.raises(ValueError, match=r"bare\.csv does not state the date"):
        wbs.read([utc, bare])


@pytest.mark.parametrize(("days", "cause"), [(800, "limit is 100"), (30, "gaps would take")])
def test_files_far_apart_are_refused(tmp_path, days, cause):
    edf(tmp_path / "a.edf", 0, ECG=500)
    edf(tmp_path / "b.edf", days * 86400, ECG=500)
    with pytest.raises(ValueError, match=rf"a\.edf to the end of b\.edf is {days}\.0 days.*{cause}"):
        wbs.read(tmp_path)


def test_diaries_merge_over_years_and_repeats_between_them_count_once(tmp_path):
    day = 86400
    table(tmp_path / "a.csv", T0, [0, 0, day, 2 * day], sys=[120, 120, 121, 122], dia=[80, 80, 81, 82])
    table(tmp_path / "b.csv", T0, [day, 2 * day, 900 * day], systolic=[121, 122, 123], diastolic=[81, 70, 83])
    systolic, diastolic = wbs.read(tmp_path).signals
    assert_array_equal(systolic.times / day, [0, 0, 1, 2, 2, 900])
    assert_array_equal(diastolic.times, systolic.times)
    assert_array_equal(systolic.values, [120, 120, 121, 122, 122, 123])
    assert_array_equal(diastolic.values, [80, 80, 81, 82, 70, 83])


def test_intervals_continue_but_two_sensors_are_not_mixed(tmp_path):
    for name, at in [("a", 0), ("b", 10), ("c", 10.3)]:
        table(tmp_path / f"{name}.csv", T0 + timedelta(seconds=at), [0, 0.8, 1.7], ibi_ms=[750, 800, 900])
    first, second = wbs.read(tmp_path).signals
    assert_allclose(first.times, [0, 0.8, 1.7, 10, 10.8, 11.7])
    assert_allclose(second.times, [10.3, 11.1, 12])


def test_kinds_apply_to_the_whole(tmp_path):
    edf(tmp_path / "a.edf", 0, ch1=50)
    edf(tmp_path / "b.edf", 0, PPG=50)
    for kind in ("ecg", {"ch1": "ecg"}):
        assert [signal.kind for signal in wbs.read(tmp_path, kind=kind).signals] == ["ecg", "ppg"]
    with pytest.raises(ValueError, match="no channel 'ch2'; the channels are ch1, PPG"):
        wbs.read(tmp_path, kind={"ch2": "ecg"})


def test_a_bad_file_is_named(tmp_path):
    edf(tmp_path / "a.edf", 0, ECG=50)
    (tmp_path / "b.edf").write_bytes(b"")
    with pytest.raises(ValueError, match=r"b\.edf: the file is empty"):
        wbs.read(tmp_path)
    with pytest.raises(FileNotFoundError, match=r"c\.edf"):
        wbs.read([tmp_path / "a.edf", tmp_path / "c.edf"])
    with pytest.raises(ValueError, match="no file was given"):
        wbs.read([])


def test_any_stretch_equals_the_whole(tmp_path):
    edf(tmp_path / "a.edf", 0, ECG=100, Temp=1)
    edf(tmp_path / "b.edf", 23, ECG=99, Temp=1)
    table(tmp_path / "c.csv", T0 + timedelta(seconds=3.337), np.arange(900) / 31.25, ppg=np.arange(900))
    whole = wbs.read(tmp_path).signals
    with open_source(tmp_path) as source:
        for start, end in np.sort(np.random.default_rng(0).uniform(-3, 46, (40, 2))):
            for channel, signal, part in zip(source.channels, whole, source.excerpt(start, end), strict=True):
                assert_array_equal(part, signal.values[channel.index(start) : channel.index(end)])
