import json
from datetime import datetime

import numpy as np
import pytest

import wbs
from wbs.bp import ambulatory_summary
from wbs.cli import main

HOURS = np.arange(48) / 2  # from noon
AWAKE = (HOURS < 11) | (HOURS >= 19)
START = datetime(2024, 3, 1, 12)


def day(sbp=None, dbp=70, hours=HOURS, start=START, **columns):
    columns = {"sbp": np.where(AWAKE, 140, 119) if sbp is None else sbp, "dbp": dbp, **columns}
    times = 3600 * np.asarray(hours)
    signals = [wbs.Signal(k, k, np.broadcast_to(v, times.shape), times=times) for k, v in columns.items()]
    return wbs.Recording(signals, start)


def test_figures_of_a_plain_day():
    found = ambulatory_summary(day(awake=AWAKE))
    s, d = found.systolic, found.diastolic
    assert (s.mean, s.awake.mean, s.asleep.mean, s.morning_surge) == pytest.approx((133, 140, 119, 21 - 42 / 18))
    assert (s.sd, s.arv, s.awake.arv, s.dip) == pytest.approx((np.sqrt(98 * 48 / 47), 42 / 47, 0, 0.15))
    assert (s.load, s.awake.load, s.asleep.load, d.load) == (2 / 3, 1, 0, 1 / 3)
    assert (s.high, s.awake.high, s.asleep.high, d.high, d.asleep.high) == (True, True, False, False, True)
    assert (found.valid, found.reasons, found.expected) == (True, (), 48)


@pytest.mark.parametrize(
    ("night", "name"),
    [(141, "riser"), (140, "non-dipper"), (127, "non-dipper"), (126, "dipper"), (113, "dipper"), (112, "extreme")],
)
def test_dipping_classes(night, name):
    assert ambulatory_summary(day(np.where(AWAKE, 140, night), awake=AWAKE)).systolic.dipping == name


def test_the_higher_who_class_wins_and_failed_readings_have_none():
    pairs = [(129, 84), (130, 60), (110, 85), (139.5, 89.5), (140, 60), (110, 90), (260, 150)]
    pairs += [(0, 0), (np.nan, 80), (80, 90), (999, 80)]
    table = ambulatory_summary(day(*np.transpose(pairs), hours=range(11))).readings
    assert table["who_class"].tolist() == ["normal", *["high"] * 3, *["hypertension"] * 3, *[""] * 4]
    assert table["used"].tolist() == [True] * 7 + [False] * 4


def test_stated_hours_and_a_diary_equal_the_column():
    expected = ambulatory_summary(day(awake=AWAKE)).systolic
    assert ambulatory_summary(day(awake=1), sleep="23:00-7").systolic == expected
    diary = wbs.Signal("diary", "awake", [1, 0, 1], times=[0, 11 * 3600, 19 * 3600])
    assert ambulatory_summary(wbs.Recording([*day().signals, diary])).systolic == expected
    assert (
        ambulatory_summary(day(np.where(AWAKE, 140, 119)[::-1], hours=HOURS[::-1]), sleep="23-7").systolic == expected
    )


def test_the_surge_ignores_a_nap_and_a_brief_waking():
    sbp = np.where(AWAKE, 140, 119)
    sbp[4:6], sbp[24:27], sbp[38:42] = 90, [110, 100, 105], 150
    found = ambulatory_summary(day(sbp), sleep="14-15,23-3,3:30-7")
    assert (found.systolic.morning_surge, found.systolic.asleep.count) == (45, 17)


def test_flagged_readings_can_be_left_out_but_the_night_stays():
    recording = day(awake=AWAKE, moving=HOURS < 1, lying=HOURS >= 10)
    assert ambulatory_summary(recording).systolic.count == 48
    assert ambulatory_summary(recording, exclude="moving").systolic.count == 46
    found = ambulatory_summary(recording, exclude=["lying", "moving"])
    assert (found.systolic.awake.count, found.systolic.asleep.count, len(found.readings)) == (18, 16, 48)
    assert found.reasons == ("too few readings awake (18 of 20)",)


@pytest.mark.parametrize(("lost", "valid"), [(21, True), (22, False)])
def test_validity_counts_failed_and_absent_readings_alike(lost, valid):
    hours, kept = np.arange(72) / 3, (np.arange(72) < 8) | (np.arange(72) >= 8 + lost)
    for recording in (day(np.where(kept, 120, np.nan), hours=hours), day(120, hours=hours[kept])):
        found = ambulatory_summary(recording, sleep="23-7")
        assert (found.expected, found.valid) == (72, valid)


def test_a_slower_schedule_at_night_is_no_gap():
    hours = np.concatenate([np.arange(0, 10, 0.25), np.arange(10, 18), np.arange(18, 24, 0.25)])
    assert ambulatory_summary(day(120, hours=hours)).expected == len(hours)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("hours", [[], [0], HOURS])
def test_without_sleep_there_is_no_dip(hours):
    found = ambulatory_summary(day(120, hours=hours))
    assert np.isnan([found.systolic.dip, found.systolic.morning_surge, found.systolic.awake.mean]).all()
    assert (found.systolic.dipping, found.valid) == (None, False)


@pytest.mark.parametrize(
    ("recording", "options", "cause"),
    [
        (day(), {"sleep": "23-23"}, "two different times"),
        (day(), {"sleep": "24:30-7"}, "23:00-07:00"),
        (day(start=None), {"sleep": "23-7"}, "time of day"),
        (day(), {"exclude": "running"}, "'moving' or 'lying'"),
        (day(), {"exclude": "moving"}, "no column 'moving'"),
        (wbs.Recording(day().signals[:1]), {}, "sbp and dbp"),
    ],
)
def test_a_mistake_is_named(recording, options, cause):
    with pytest.raises(ValueError, match=cause):
        ambulatory_summary(recording, **options)


def test_only_a_day_gets_the_summary():
    assert wbs.analyze(day(), sleep="23-7").summary["ambulatory"]["systolic"]["dipping"] == "dipper"
    assert "--sleep" in wbs.analyze(day()).summary["notes"][-1]
    for hours in (HOURS / 24, HOURS * 24):
        assert "ambulatory" not in wbs.analyze(day(hours=hours)).summary


@pytest.mark.parametrize("sbp", [0, 120])
def test_the_report_takes_a_day_without_a_clock_or_a_reading(tmp_path, sbp):
    page = wbs.report.save(wbs.analyze(day(sbp, start=None, awake=AWAKE)), tmp_path).read_text("utf-8")
    assert ("Pressure profile" in page) == (sbp > 0)


def test_from_a_table_to_the_report(tmp_path, capsys):
    rows = [f"2024-03-01 {h:02}:00,{200 if h == 12 else 120},80,{h == 12},{int(h < 7)}" for h in range(24)]
    (tmp_path / "day.csv").write_text("\n".join(["time,SYS,DIA,Moving,lying", *rows, ""]))
    command = ["analyze", str(tmp_path / "day.csv"), "--out", str(tmp_path / "out"), "--sleep", "0-7"]
    assert main([*command, "--exclude", "moving"]) == 0
    assert "1 moving, 7 lying, 1 left out" in capsys.readouterr().out
    found = json.loads((tmp_path / "out/summary.json").read_text())["ambulatory"]
    assert (found["systolic"]["mean"], found["excluded"]) == (120, ["moving"])
    assert "200.0,80.0,1.0,True,False,False,hypertension" in (tmp_path / "out/ambulatory.csv").read_text()
    assert main([*command[:-1], "late"]) == 2
