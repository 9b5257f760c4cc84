"""The wrist unit's firmware against the wearer's truth."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support.bedside import Bedside
from wbs import alarms, ecg, link
from wbs.link._messages import default_settings
from wbs.sim import Change

DEFAULTS = default_settings()


def raised(bed):
    return [(time, alarm.kind) for time, alarm in bed.timed(link.Alarm) if alarm.raised]


@pytest.mark.parametrize("fs", [50, 250, 500])
def test_its_first_round_reads_the_wearer_and_the_cuff_is_no_lost_signal(fs):
    bed = Bedside("wrist", Change(0, bpm=64, spo2=96, systolic=115, diastolic=75, temperature=34), fs=fs).run(100)
    ((_, heart),), ((_, cuff),) = bed.results("optical"), bed.results("cuff")
    assert (heart.heart_rate, heart.spo2, heart.temperature) == pytest.approx((64, 96, 34), abs=1.5)
    assert fs < 250 or 0.06 < heart.qrs < 0.12
    assert (cuff.systolic, cuff.diastolic) == pytest.approx((115, 75), abs=8)
    assert (raised(bed), bed.device.display, bed.device.urgency) == ([], "All is well", "none")


def test_a_strip_holds_the_wearers_ecg():
    pieces = Bedside("wrist", Change(0, bpm=80)).run(40).timed(link.EcgStrip)
    strip = np.concatenate([piece.microvolts for _, piece in pieces]) / 1000
    assert (len(strip), len({time for time, _ in pieces}), pieces[-1][1].last) == (7500, 1, True)
    assert (len(ecg.detect_beats(strip, 250)), strip.max()) == (pytest.approx(40, abs=2), pytest.approx(1, abs=0.3))


def test_the_light_pauses_for_the_cuff_even_in_the_continuous_mode():
    bed = Bedside("wrist")
    bed.command(link.SetSettings(duty=replace(DEFAULTS.duty, continuous=True)))
    bed.run(150)
    light, cuff = (
        np.concatenate([run.first + np.arange(len(run.counts)) for run in bed.samples if run.stream == stream])
        for stream in (3, 1)
    )
    assert not set(light) & set(cuff)
    assert (len(light) + len(cuff)) / 250 == pytest.approx(150, abs=2)
    assert raised(bed) == []


def test_it_keeps_its_schedule_and_holds_results_for_the_upload():
    bed = Bedside("wrist", fs=50)
    duty = replace(DEFAULTS.duty, period_seconds=(120, 600, 600), upload_period_seconds=600)
    bed.command(link.SetSettings(duty=duty, streaming=False))
    assert bed.run(590, 100).results("optical") == []
    bed.run(30).run(570, 100).run(30)
    due = [30 + 120 * turn for turn in range(10)]
    due[5] = bed.results("cuff")[1][0] + 30  # the light waits for the cuff
    assert [time for time, _ in bed.results("optical")] == pytest.approx(due, abs=1.5)
    for sensor in ("ecg", "cuff"):
        assert [time // 600 for time, _ in bed.results(sensor)] == [0, 1]
    assert raised(bed) == []


@pytest.mark.parametrize("change", [{"contact": "loose"}, {"contact": "off"}, {"systolic": 90, "diastolic": 80}])
def test_a_missing_pulse_alone_is_no_asystole(change):
    bed = Bedside("wrist", Change(100, **change), fs=100).run(300, 10)
    assert "asystole" not in {kind for _, kind in raised(bed)}


@pytest.mark.parametrize(
    ("scenario", "kind", "earliest", "latest"),
    [
        ("asystole", "asystole", 124, 150),
        ("ventricular-fibrillation", "ventricular_fibrillation", 124, 150),
        ("bradycardia", "bradycardia", 120, 140),
        ("tachycardia", "tachycardia", 120, 140),
        ("desaturation", "low_spo2", 120, 145),
        ("fall", "fall", 100, 110),
    ],
)
def test_an_emergency_reaches_the_link(scenario, kind, earliest, latest):
    bed = Bedside("wrist", scenario=scenario)
    bed.command(link.SetSettings(streaming=False))
    alarms_ = [alarm for alarm in raised(bed.run(latest)) if alarm[1] != "no_signal"]
    assert [found for _, found in alarms_] == [kind]
    assert alarms_[0][0] > earliest
    assert (bed.device.urgency, bed.device.display[:5]) == ("alarm", "Alarm")
    assert any(time > earliest - 15 for time, _ in bed.run(5).timed(link.EcgStrip))


def test_an_alarm_keeps_the_sensors_on_until_it_ends():
    bed = Bedside("wrist", scenario="bradycardia").run(230)
    (ended,) = [time for time, alarm in bed.timed(link.Alarm) if not alarm.raised]
    assert 160 < ended < 185


def test_a_unit_that_is_taken_off_says_so_and_does_not_inflate():
    bed = Bedside("wrist", scenario="removed", fs=100).run(700, 10)
    bed.command(link.Measure(("cuff",)))
    assert not bed.air(10, 1).closed.any()
    assert bed.results("optical")[-1][1].wear == "taken_off"
    assert {kind for _, kind in raised(bed)} == {"no_signal"}


def test_a_risk_is_measured_again_and_then_with_the_other_sensors():
    bed = Bedside("wrist", Change(100, spo2=91), fs=100).run(290)
    later = [(vitals.taken, vitals.state) for time, vitals in bed.timed(link.Vitals) if time > 140]
    assert later[:2] == [(("optical",), "remeasure"), (("optical",), "follow_up")]
    assert later[2:4] == [(("ecg",), "follow_up"), (("cuff",), "watch")]
    assert not bed.messages(link.Alert)


def test_a_confirmed_high_risk_alerts_the_center_until_its_limits_change():
    bed = Bedside("wrist", Change(0, systolic=215, diastolic=115), fs=100).run(260)
    (alert,) = bed.messages(link.Alert)
    assert (alert.cause, alert.urgent, alert.values[0]) == ("high_risk", True, pytest.approx(215, abs=8))
    assert bed.device.urgency == "alarm"

    wide = ((50, 60, 80, 100, 240, 250, 260, 300), (40, 45, 50, 60, 130, 135, 138, 140), *DEFAULTS.limits.resting[2:])
    assert bed.command(link.SetSettings(limits=replace(DEFAULTS.limits, resting=wide))) == "done"
    bed.command(link.Measure(("cuff",)))
    assert [alert.raised for alert in bed.run(130).messages(link.Alert)] == [True, False]
    assert (bed.results("cuff")[-1][1].manual, bed.device.urgency) == (True, "none")


def test_an_alarm_limit_from_the_center_outlasts_a_reboot():
    bed = Bedside("wrist", Change(0, bpm=55))
    bed.command(link.SetSettings(alarm_limits=alarms.Limits(bradycardia_bpm=65)))
    bed.device.reboot()
    assert [kind for _, kind in raised(bed.run(25))] == ["bradycardia"]


@pytest.mark.parametrize("ended_by", ["button", "alarm"])
def test_the_centers_message_holds_the_display(ended_by):
    bed = Bedside("wrist", scenario="bradycardia")
    assert bed.command(link.ShowText("Take your pill")) == "done"
    assert bed.run(100).device.display == "Take your pill"
    if ended_by == "button":
        bed.device.press_button()
        assert bed.run(2).device.display == "All is well"
    else:
        assert bed.run(40).device.display == "Alarm: slow pulse"
