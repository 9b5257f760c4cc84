import json
import tracemalloc

import numpy as np
import pytest

import wbs
from evaluation.synthetic.wearer import simulate
from tests.support.recordings import recording, true_rate, write_csv
from wbs._signals import source as _source

FS = 125
REST = simulate(120, FS, bpm=66, spo2=94)
NOISE = np.random.default_rng(0).standard_normal((5, len(REST.ecg)))


def summary(**channels):
    found = wbs.analyze(recording(FS, **channels)).summary
    assert json.loads(json.dumps(found, allow_nan=False)) == found
    return found


def test_every_table_that_the_channels_allow():
    analysis = wbs.analyze(recording(FS, ecg=REST.ecg, red=REST.red, ir=REST.ir, ambient=REST.ambient, acc=REST.acc))
    found = analysis.summary
    assert found["format_version"] == 1
    assert found["tables"] == sorted(analysis.tables)
    assert set(analysis.tables) >= {"beats", "heart_rate", "motion", "pulses", "spo2", "transit", "variability"}
    assert (found["heart_rate"], found["heart_rate_source"]) == (pytest.approx(true_rate(REST), abs=0.1), "beats")
    assert found["spo2"]["mean"] == pytest.approx(94, abs=1)
    assert found["motion"]["moving"] == 0
    assert found["variability"]["sdnn"] == pytest.approx(np.diff(REST.beat_times).std(), rel=0.1)
    assert min(found["beats"]["usable"], found["pulses"]["usable"]) > 0.95


def test_the_best_lead_is_used():
    half_lost = np.where(np.arange(len(REST.ecg)) < 60 * FS, REST.ecg, np.nan)
    found = summary(ecg_noise=NOISE[0], ecg_half=half_lost, ecg_good=-REST.ecg)
    assert found["beats"]["channel"] == "ecg_good"


def test_the_ppg_stands_in_for_a_useless_ecg():
    found = summary(ecg=NOISE[0], ir=REST.ir)
    assert (found["heart_rate"], found["heart_rate_source"]) == (pytest.approx(true_rate(REST), abs=0.2), "pulses")


@pytest.mark.parametrize("sensor", ["acc", "reference"])
def test_in_motion_the_tracker_gives_the_rate_and_there_is_no_spo2(sensor):
    runner = simulate(120, FS, bpm=140, motion=2)
    found = summary(red=runner.red, ir=runner.ir, **{sensor: getattr(runner, sensor)})
    assert (found["heart_rate"], found["heart_rate_source"]) == (pytest.approx(140, abs=3), "tracker")
    assert found["spo2"]["mean"] is None
    assert found.get("variability", {}).get("rmssd") is None


def test_the_trackers_mean_leaves_out_the_time_it_was_off():
    runner = simulate(300, FS, bpm=140, motion=2)
    ir = runner.ir.copy()
    ir[120 * FS :] = np.random.default_rng(0).normal(1e5, 500, 180 * FS)
    assert summary(ir=ir, acc=runner.acc)["heart_rate"] == pytest.approx(140, abs=3)


@pytest.mark.parametrize("step", [5, 8])
def test_a_slower_accelerometer_is_aligned(step):
    runner = simulate(120, FS, bpm=140, motion=2)
    signals = [*recording(FS, ir=runner.ir).signals, *recording(FS / step, acc=runner.acc[::step]).signals]
    assert wbs.analyze(wbs.Recording(signals)).summary["heart_rate"] == pytest.approx(140, abs=3)


def test_an_accelerometer_in_unknown_counts_is_left_out():
    found = summary(ir=REST.ir, acc_x=4096 * REST.acc[:, 0], acc_z=4096 * REST.acc[:, 2])
    assert "motion" not in found
    assert "accelerometer is not used" in found["notes"][0]
    assert summary(ir=REST.ir, acc_x=REST.acc[:, 0], acc_z=REST.acc[:, 2])["motion"]["moving"] == 0


@pytest.mark.parametrize("acc", [REST.acc, simulate(120, FS, motion=1).acc], ids=["on a table", "in a bag"])
@pytest.mark.parametrize(
    "samples",
    [NOISE, NOISE.cumsum(axis=1), 0 * NOISE, np.nan * NOISE, NOISE[:, :0], NOISE[:, :3]],
    ids=["noise", "drift", "flat", "missing", "empty", "three samples"],
)
def test_an_unworn_sensor_gives_no_number(samples, acc):
    found = summary(ecg=samples[0], red=9e4 + 50 * samples[1], ir=1e5 + 50 * samples[2], acc=acc[: samples.shape[1]])
    assert found["heart_rate"] is found["heart_rate_max"] is found["spo2"]["mean"] is None
    assert "variability" not in found
    assert found["beats"]["count"] == found["pulses"]["count"] == 0


def test_a_gap_does_not_slow_the_rate():
    ecg = REST.ecg.copy()
    ecg[30 * FS : 70 * FS] = np.nan
    analysis = wbs.analyze(recording(FS, ecg=ecg))
    assert analysis.summary["heart_rate_min"] == pytest.approx(66, abs=2)
    assert np.flatnonzero(np.isnan(analysis.tables["heart_rate"]["bpm"])).tolist() == [3, 4, 5, 6]


def test_swapped_colors_are_flagged():
    wearer = simulate(60, FS, spo2=98)
    found = summary(red=wearer.ir, ir=wearer.red)
    assert (found["spo2"]["mean"], found["spo2"]["swapped"]) == (None, True)
    assert "swapped" in found["notes"][0]


def test_readings_are_summarized():
    sbp = wbs.Signal("SYS", "sbp", [120, 0, np.nan, 140], "mmHg", times=[0, 60, 60, 900])
    found = wbs.analyze(wbs.Recording([sbp])).summary
    assert found["readings"] == {"sbp": {"count": 2, "mean": 130, "min": 120, "max": 140}}


@pytest.mark.parametrize(
    ("kind", "value", "mean"), [("interval", 800, 0.8), ("interval", 0.8, 0.8), ("spo2", 0.97, 97), ("spo2", 97, 97)]
)
def test_readings_without_a_unit(kind, value, mean):
    found = wbs.analyze(wbs.Recording([wbs.Signal("x", kind, [value], times=[0])])).summary
    assert found["readings"][kind]["mean"] == mean


def test_nothing_to_analyze_names_the_cause():
    with pytest.raises(ValueError, match=r"'other' \(other\).*--kind"):
        wbs.analyze(recording(FS, other=REST.ecg))
    with pytest.raises(ValueError, match=r"ecg at 10 Hz.*50"):
        wbs.analyze(recording(10, ecg=REST.ecg))


def test_a_file_in_blocks_gives_what_the_whole_does(tmp_path, monkeypatch):
    wearer = simulate(45, FS, motion=lambda t: t > 25)
    axes = dict(zip(("ax", "ay", "az"), wearer.acc.T, strict=True))
    path = write_csv(tmp_path / "w.csv", FS, ecg=wearer.ecg, red=wearer.red, ir=wearer.ir, **axes)
    whole = wbs.analyze(wbs.read(path))
    monkeypatch.setattr(_source, "_BLOCK_SAMPLES", 1)
    blocks = wbs.analyze(path)
    assert blocks.summary == whole.summary
    for name, table in whole.tables.items():
        for column in table.dtype.names:
            np.testing.assert_array_equal(blocks.tables[name][column], table[column])
    np.testing.assert_array_equal(blocks._views.traces[0].envelope, whole._views.traces[0].envelope)


def test_a_long_file_takes_less_memory_than_its_own_samples(tmp_path, monkeypatch):
    # How many blocks are alive at once depends on the threads' timing, so they are made too small to matter.
    monkeypatch.setattr("wbs._signals.source._BLOCK_SAMPLES", 1 << 15)
    minutes = np.round(1000 * simulate(120, 1000).ecg).astype("<i2")

    def peak(repeats):
        np.tile(minutes, repeats).tofile(tmp_path / "r.dat")
        (tmp_path / "r.hea").write_text(f"r 1 1000 {repeats * len(minutes)}\nr.dat 16 1000/mV 16 0 0 0 0 ECG\n")
        tracemalloc.start()
        try:
            wbs.analyze(tmp_path / "r")
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)  # pays for the imports
    assert peak(60) < (tmp_path / "r.dat").stat().st_size
