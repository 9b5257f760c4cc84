"""The cuff's firmware, and through it the controller that it shares with the wrist unit."""

import math

import numpy as np
import pytest

from tests.support.bedside import Bedside
from wbs import link
from wbs.sim import Change


def measuring(*changes):
    """A cuff whose pump has just started."""
    bed = Bedside("cuff", *changes).run(30)
    assert bed.command(link.Measure()) == "done"
    assert bed.device.pump
    return bed


def tops(air):
    return air.mmhg[1:][air.pump[:-1] & ~air.pump[1:]]


@pytest.mark.parametrize(
    ("systolic", "diastolic", "size", "pumpings"),
    [(85, 50, 1, 1), (120, 80, 0.4, 1), (120, 80, 2.5, 1), (165, 100, 1, 2), (230, 130, 1, 3)],
)
def test_it_reads_the_wearer_and_learns_how_far_to_pump(systolic, diastolic, size, pumpings):
    bed = measuring(Change(0, systolic=systolic, diastolic=diastolic))
    bed.wearer.set_cuff(size=size)
    first = bed.air(125, 0.5)
    bed.run(20).command(link.Measure())
    second = bed.air(80, 0.5)

    assert len(tops(first)) == pumpings
    assert tops(second) == pytest.approx([systolic + 30], abs=10)
    falling = second.mmhg[second.closed & ~second.pump]
    assert -np.diff(falling) / 0.5 == pytest.approx(3, abs=1)
    assert diastolic - 30 < falling[-1] < diastolic - 5
    assert len(bed.results("cuff")) == 2
    for _, vitals in bed.results("cuff"):
        assert (vitals.systolic, vitals.diastolic) == pytest.approx((systolic, diastolic), abs=8)
        assert vitals.heart_rate == pytest.approx(70, abs=4)


def test_the_loop_makes_up_for_a_cuff_that_changes():
    bed = measuring().run(12)
    bed.wearer.set_cuff(size=2)
    assert -np.diff(bed.run(6).air(15, 1).mmhg) == pytest.approx(3, abs=1)


def test_without_a_pulse_it_lets_go_at_its_floor_and_gives_no_reading():
    bed = measuring(Change(0, rhythm="asystole"))
    air = bed.air(75, 0.5)
    assert (len(tops(air)), air.mmhg[air.closed][-1]) == (1, pytest.approx(25, abs=3))
    assert math.isnan(bed.results("cuff")[0][1].systolic)


FAULTS = {
    "a missing sensor": (lambda bed: bed.device.hold("cuff", math.nan), 0.4, "sensor"),
    "a stuck sensor": (lambda bed: bed.device.hold("cuff", bed.wearer.cuff_air), 1.2, "sensor"),
    "a sensor at zero": (lambda bed: bed.device.hold("cuff", 0), 0.2, "sensor"),
    "an absurd sensor": (lambda bed: bed.device.hold("cuff", 2000), 0.2, "sensor"),
    "300 mmHg": (lambda bed: bed.device.hold("cuff", 300), 0.2, "overpressure"),
    "missed ticks": (lambda bed: bed.device.stall(0.5), 0.8, "sensor"),
    "a leak": (lambda bed: bed.wearer.set_cuff(leak=0.3), 6, "leak"),
    "the button": (lambda bed: bed.device.press_button(), 0.4, "canceled"),
}


@pytest.mark.parametrize("after", [4, 14], ids=["pumping", "deflating"])
@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_vents_the_cuff_and_is_reported(name, after):
    cause, seconds, fault = FAULTS[name]
    bed = measuring().run(after)
    cause(bed)
    bed.run(seconds)
    assert (bed.device.pump, bed.device.valve) == (False, 1)
    ((_, vitals),) = bed.run(12).results("cuff")
    assert (vitals.cuff_fault, math.isnan(vitals.systolic)) == (fault, True)


def test_a_cuff_that_will_not_come_down_is_let_go_within_three_minutes():
    bed = measuring().run(15)
    held = bed.wearer.cuff_air
    while bed.device.valve < 1 and bed.device.time < 240:
        bed.device.hold("cuff", held + bed.device.time / 100)
        bed.run(0.5)
    assert 160 < bed.device.time - 30 <= 180
    assert bed.run(10).results("cuff")[0][1].cuff_fault == "timeout"


def test_a_dead_sensor_is_reported_without_pumping():
    bed = Bedside("cuff")
    bed.device.hold("cuff", math.nan)
    bed.command(link.Measure())
    assert not bed.air(60, 1).closed.any()
    assert bed.results("cuff")[0][1].cuff_fault == "sensor"


@pytest.mark.parametrize("reboot", [False, True])
def test_nothing_shortens_the_pause(reboot):
    bed = measuring().run(10)
    bed.device.reboot() if reboot else bed.device.press_button(0.2)
    vented = bed.device.time
    for turn in range(200):
        bed.command(link.SetSettings(cuff_interval_seconds=300 + turn) if turn % 2 else link.Measure())
        if bed.device.pump:
            break
    assert 30 < bed.device.time - vented < 40


def test_it_waits_for_rest_but_not_forever():
    bed = Bedside("cuff", Change(0, bounce=0.3), Change(100, bounce=0), Change(580, bounce=0.3))
    bed.command(link.SetSettings(cuff_interval_seconds=600))
    assert "rest" in bed.run(60).device.display
    (rested, first), (forced, second) = bed.run(1030, 10).results("cuff")
    assert (rested, forced) == (pytest.approx(285, abs=10), pytest.approx(600 + 200 + 180, abs=2))
    assert (first.moving, first.manual, second.moving) == (False, False, True)


def test_it_is_set_up_over_the_link_and_keeps_its_upright():
    bed = Bedside("cuff", Change(0, tilt=20), Change(100, tilt=110))
    for command in (
        link.SetClock(1_800_000_000_000),
        link.SetSettings(cuff_interval_seconds=0),
        link.CalibrateUpright(),
    ):
        assert bed.command(command) == "done"
    assert bed.run(4).device.display == "Calibrated"
    bed.device.press_button()
    bed.run(100)
    assert [f.unix_ms for f in bed.frames if isinstance(f.message, link.Vitals)] == [pytest.approx(1.8e12, abs=6000)]
    bed.device.reboot()
    bed.command(link.Measure())
    assert [(v.lying, v.manual) for _, v in bed.run(90).results("cuff")] == [(False, True), (True, True)]


def test_a_calibration_in_movement_fails():
    bed = Bedside("cuff", Change(0, bounce=0.4))
    bed.command(link.CalibrateUpright())
    assert bed.run(31).device.display == "Calibration failed"
    bed.command(link.GetSettings())
    assert not any(bed.messages(link.CurrentSettings)[0].upright)


def test_it_keeps_180_measurements_through_a_power_cut():
    bed = Bedside("cuff", fs=25)
    bed.command(link.SetSettings(cuff_interval_seconds=0, streaming=False))
    bed.device.hold("cuff", math.nan)  # a failed measurement takes the same room, and is quicker to simulate
    for _ in range(180):
        bed.device.press_button()
        bed.run(80, 80)
    assert bed.run(100).results("cuff") == []
    bed.device.reboot()
    bed.command(link.Download())
    assert len(bed.run(30, 0.2).results("cuff")) == 180
