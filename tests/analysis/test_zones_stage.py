import json
import subprocess
import sys

import numpy as np
import pytest

import wbs
from evaluation.synthetic.wearer import simulate
from wbs.report import save

FS = 250


def wearer(seconds, motion=0, **options):
    w = simulate(seconds, FS, motion=motion, **options)
    w.acc[:, 2] += 0.3 * motion * np.sin(2 * np.pi * 1.7 * np.arange(len(w.acc)) / FS)  # an arm's swing has no steps
    signals = [wbs.Signal(kind, wbs.Kind(kind), getattr(w, kind), "", FS) for kind in ("ecg", "red", "ir")]
    return wbs.Recording(signals + [wbs.Signal(f"acc_{i}", wbs.Kind.ACC, w.acc[:, i], "g", FS) for i in range(3)])


def readings(step, **columns):
    return [
        wbs.Signal(kind, wbs.Kind(kind), np.array(values, float), "", times=step * np.arange(len(values), dtype=float))
        for kind, values in columns.items()
    ]


def events(analysis):
    ours = [e for e in analysis.tables["events"].tolist() if "(L" in e[4] or "(H" in e[4]]
    return [event[:4] for event in ours]


def test_a_resting_healthy_wearer_is_normal_throughout(tmp_path):
    analysis = wbs.analyze(wearer(120))
    seconds = analysis.summary["zones"]["seconds"]
    assert set(seconds) == {"pulse", "spo2", "qrs"}
    for zones in seconds.values():
        assert zones["normal"] == sum(zones.values()) == pytest.approx(120, abs=10)
    assert not events(analysis)
    page = save(analysis, tmp_path).read_text()
    assert "Time in each zone" in page
    assert "nothing in a risk zone" in page


@pytest.mark.parametrize(("motion", "zone"), [(0, "h2"), (1, "normal")])
def test_a_fast_pulse_is_a_risk_only_at_rest(motion, zone):
    analysis = wbs.analyze(wearer(90, bpm=135, motion=motion))
    table = analysis.tables["zones"]
    assert table["zone"][table["parameter"] == "pulse"].tolist() == [zone] * 3
    assert events(analysis) == ([] if motion else [(0, 90, "out_of_range", "low")])


def test_escalations_and_patterns_become_events():
    spo2 = [98, 88, 98, 98, 98, 98, 88, 88, 98, 98, 98, 98, 98]
    pulse = [70, 70, 70, 70, 70, 70, 130, 130, 70, 70, 70, 70, 70]
    analysis = wbs.analyze(wbs.Recording(readings(30, spo2=spo2, heart_rate=pulse)))
    assert events(analysis) == [
        (30, 60, "remeasurement", ""),
        (180, 240, "center_alert", "high"),
        (180, 240, "fast_pulse_low_spo2", ""),
    ]
    assert analysis.summary["zones"]["alerts"] == 1
    assert analysis.summary["zones"]["seconds"]["spo2"]["l2"] == 90


def test_sparse_readings_stand_until_the_next_and_failed_ones_for_nothing():
    analysis = wbs.analyze(wbs.Recording(readings(1800, sbp=[120, 0, 140, 210, 205, 120], dbp=[80, 0, 80, 80, 80, 80])))
    zones = analysis.summary["zones"]["seconds"]["systolic"]
    assert {zone: time for zone, time in zones.items() if time} == {"normal": 3600, "h1": 1800, "h3": 3600}
    assert [event[2:] for event in events(analysis)] == [("remeasurement", ""), ("center_alert", "high")]


def test_a_last_result_that_is_out_is_not_taken_for_a_blip():
    analysis = wbs.analyze(wbs.Recording(readings(60, sbp=[220], dbp=[120])))
    assert [event[2:] for event in events(analysis)] == [("out_of_range", "low")]


def test_the_command_takes_a_wearers_limits(tmp_path):
    (tmp_path / "night.csv").write_text("time_s,spo2\n" + "".join(f"{60 * i},90\n" for i in range(10)))

    def run(limits):
        (tmp_path / "limits.toml").write_text(f"format_version = 1\n[resting.spo2]\n{limits}")
        command = [sys.executable, "-m", "wbs", "analyze", "night.csv", "--json", "--limits", "limits.toml"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    assert wbs.analyze(tmp_path / "night.csv").summary["zones"]["alerts"] == 1
    zones = json.loads(run("l2 = [80, 85]\nnormal = [88, 100]").stdout)["zones"]
    assert (zones["limits"], zones["alerts"], zones["seconds"]["spo2"]["normal"]) == ("wearer", 0, 600)
    assert wbs.analyze(tmp_path / "night.csv", limits=tmp_path / "limits.toml").summary["zones"] == zones
    refused = run("norml = [88, 100]")
    assert (refused.returncode, refused.stderr.count("\n")) == (2, 1)
    assert "resting.spo2.norml" in refused.stderr
