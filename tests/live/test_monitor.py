import json
import math

import numpy as np
import pytest

from wbs import link, sim
from wbs._apps.live._monitor import Monitor
from wbs._apps.live._trends import averaged

GOOD = link.Vitals(heart_rate=70, heart_rate_quality=1)
RAISED = link.Alarm(kind="tachycardia", priority="medium", reason="fast_beats", raised=True, value=170)
CLEARED = link.Alarm(kind="tachycardia", priority="medium", reason="resolved", raised=False)


class Watched:
    def __init__(self):
        self.wall, self.decoder = 0.0, link.Decoder()
        self.monitor = Monitor(lambda: self.wall)

    def hear(self, wire):
        self.monitor.observe(self.decoder.push(wire))

    def send(self, message, seconds, boot=1, **header):
        self.hear(link.encode(message, time_ms=1000 * seconds, boot=boot, **header))

    def __getitem__(self, key):
        return json.loads(json.dumps(self.monitor.state(0), allow_nan=False))[key]


@pytest.fixture
def watched():
    return Watched()


def test_each_sample_is_given_once_and_beats_lie_on_r_peaks(watched):
    device, serial, ecg = sim.VirtualDevice("patch"), 0, []
    for _ in range(24):
        watched.hear(device.run(0.5))
        state = watched.monitor.state(serial)
        serial = state["serial"]
        ecg += [value for wave in state["waves"] if wave["name"] == "ecg" for value in wave["values"]]
    sent = np.concatenate(
        [run.values()[:, 0] for run in link.Decoder().push(sim.VirtualDevice("patch").run(12)).samples]
    )
    assert ecg == pytest.approx(sent[-len(ecg) :], abs=1e-6)
    assert len(ecg) == len(sent)
    assert len(state["beats"]) > 10
    assert min(ecg[round(250 * beat["time"])] for beat in state["beats"]) > 0.6 * max(ecg)


def test_old_samples_are_forgotten(watched):
    device = sim.VirtualDevice("ring")
    for _ in range(60):
        watched.hear(device.run(1))
    assert 1400 < sum(len(wave["values"]) for wave in watched["waves"] if wave["name"] == "ir") < 1700


@pytest.mark.parametrize(("value", "quality"), [(70, 0.4), (70, math.nan), (math.nan, 1), (math.inf, 1)])
def test_a_doubtful_value_takes_the_last_one_away(watched, value, quality):
    watched.send(GOOD, 10)
    assert watched["values"]["heart_rate"]["value"] == 70
    watched.send(link.Vitals(heart_rate=value, heart_rate_quality=quality), 12)
    assert watched["values"]["heart_rate"] is None


def test_a_value_goes_stale_though_the_device_is_there(watched):
    watched.send(GOOD, 10)
    watched.send(link.DeviceStatus(kind="patch"), 20)
    assert (watched["link"], watched["values"]["heart_rate"]) == ("live", None)


def test_silence_is_a_lost_device(watched):
    assert watched["link"] == "waiting"
    watched.hear(sim.VirtualDevice("ring").run(20))
    assert watched["values"]["spo2"]["value"] == pytest.approx(97, abs=2)
    watched.wall += 4
    watched.hear(b"")
    assert watched["link"] == "lost"
    assert not any(watched["values"].values())


def test_a_spot_measurement_stands_with_its_age(watched):
    watched.send(link.DeviceStatus(kind="wrist"), 0)
    watched.send(link.Vitals(systolic=120, diastolic=80, pressure_quality=1, taken=("cuff",)), 60, stored=True)
    watched.send(link.Vitals(taken=("optical",)), 660, stored=True)
    assert watched["values"]["systolic"] == {"value": 120, "note": "10 min ago"}
    watched.send(link.Vitals(taken=("cuff",)), 700, stored=True)
    assert watched["values"]["systolic"] is None


def test_a_backlog_is_not_the_present(watched):
    watched.send(link.DeviceStatus(kind="patch"), 100, boot=2)
    watched.send(GOOD, 20, boot=2, stored=True)
    watched.send(GOOD, 100, boot=1, stored=True)
    watched.send(RAISED, 100, boot=1, stored=True)
    assert (watched["values"]["heart_rate"], watched["alarms"], watched["now"]) == (None, [], 100)


def test_a_new_simulation_under_the_same_boot_is_followed(watched):
    for seconds in (60, 20):
        watched.hear(sim.VirtualDevice("ring").run(seconds))
        assert watched["values"]["spo2"]["value"] == pytest.approx(97, abs=2)


def test_an_alarm_may_come_first_and_a_late_copy_does_not_raise_it_again(watched):
    watched.send(RAISED, 10, stored=True)
    watched.send(link.DeviceStatus(kind="patch"), 11)
    assert watched["alarms"] == [{"title": "Tachycardia", "priority": "medium", "detail": "heart rate up to 170.0 bpm"}]
    watched.send(CLEARED, 20, stored=True, sequence=1)
    watched.send(RAISED, 10, stored=True)
    assert watched["alarms"] == []


def test_trends_go_on_through_a_reboot_and_alarms_do_not(watched):
    watched.send(GOOD, 100)
    watched.send(RAISED, 100, stored=True)
    watched.wall += 30
    watched.send(link.Vitals(heart_rate=90, heart_rate_quality=1), 10, boot=2)
    now, rows = watched.monitor.recent(600)
    trends = averaged(rows, now, 600)
    assert (trends["time"], trends["heart_rate"], trends["spo2"]) == ([100, 130], [70, 90], [None, None])
    assert watched["alarms"] == []


def test_trends_keep_a_day_in_few_points(watched):
    for seconds in range(0, 2 * 86400, 100):
        watched.send(GOOD, seconds)
    now, rows = watched.monitor.recent(2 * 86400)
    assert len(rows) == 864
    assert averaged(rows, now, 86400)["heart_rate"] == [70] * 300
