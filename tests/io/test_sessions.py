import shutil
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

import wbs
from evaluation.synthetic.wearer import simulate

START = datetime(2024, 3, 1, 9, 0, tzinfo=UTC)


def write_empatica(folder, name, fs, values, late=0):
    columns = np.reshape(values, (len(values), -1))
    head = np.repeat([[START.timestamp() + late], [fs]], columns.shape[1], axis=1)
    np.savetxt(folder / f"{name}.csv", np.vstack([head, columns]), fmt="%.6f", delimiter=", ")


def test_an_empatica_zip_gives_a_runners_rate_from_pulse_and_motion(tmp_path):
    runner = simulate(120, 64, bpm=140, motion=2)
    (folder := tmp_path / "1709283600_A01B2C").mkdir()
    write_empatica(folder, "BVP", 64, runner.ir.mean() - runner.ir)
    write_empatica(folder, "ACC", 32, np.round(64 * runner.acc[3 * 64 :: 2]), late=3)
    write_empatica(folder, "TEMP", 4, np.full(480, 33.0))
    write_empatica(folder, "HR", 1, np.full(110, 90.0), late=10)
    (folder / "IBI.csv").write_text(f"{START.timestamp():.6f}, IBI\n")
    (folder / "tags.csv").write_text(f"{START.timestamp() + 30:.2f}\n")
    (folder / "info.txt").write_text(".csv files in this archive are in the following format:\n")
    summary = wbs.analyze(shutil.make_archive(tmp_path / "session", "zip", folder)).summary
    assert (summary["heart_rate"], summary["heart_rate_source"]) == (pytest.approx(140, abs=3), "tracker")
    assert summary["start"] == START.isoformat()
    assert summary == wbs.analyze(folder).summary


def test_a_polar_session(tmp_path):
    wearer = simulate(40, 130, bpm=72)

    def write(stream, titles, times, rows):
        clock = [(START + timedelta(seconds=t)).strftime("%Y-%m-%dT%H:%M:%S.%f")[:-3] for t in times]
        lines = [";".join([at, *map(str, row)]) for at, row in zip(clock, rows, strict=True)]
        path = tmp_path / f"Polar_H10_A1B2C3D4_20240301_090000_{stream}.txt"
        path.write_text("\n".join([f"Phone timestamp;{titles}", *lines]))

    def sensor(t):
        return 6 * 10**17 + round(t * 1e9)

    times = np.arange(len(wearer.ecg)) / 130
    ecg = [(sensor(t), round(1000 * t, 3), round(1000 * mv)) for t, mv in zip(times, wearer.ecg, strict=True)]
    write("ECG", "sensor timestamp [ns];timestamp [ms];ecg [uV]", times, ecg)
    times = 2 + np.arange(1900) / 50
    write("ACC", "sensor timestamp [ns];X [mg];Y [mg];Z [mg]", times, [(sensor(t), -990, 10, 50) for t in times])
    beats = wearer.beat_times[wearer.beat_times > 1]
    write("RR", "RR-interval [ms]", beats[1:], [[round(1000 * step)] for step in np.diff(beats)])
    write("HR", "HR [bpm]", [], [])
    signals = wbs.read(tmp_path).signals
    assert [signal.kind for signal in signals] == ["ecg", "acc", "acc", "acc", "interval"]
    np.testing.assert_allclose(signals[1].values[99:101], [np.nan, -0.99])
    np.testing.assert_allclose(signals[4].times, beats[1:], atol=2e-3)
    analysis = wbs.analyze(tmp_path)
    assert analysis.summary["heart_rate"] == pytest.approx(72, abs=1)
    assert {"beats", "activity"} <= set(analysis.tables)
