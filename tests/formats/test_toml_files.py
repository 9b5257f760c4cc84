"""Each kind of TOML file of version 1 means what it always has."""

import datetime
from dataclasses import asdict

import numpy as np
import pytest

from tests.formats.fixtures import VERSION_1
from tests.formats.stated import SETTINGS
from wbs import bp, care, link, sim
from wbs._apps.power._budget import load_budget
from wbs.link._settings_file import SettingsFile

READERS = {
    "profile": bp.Profile.load,
    "limits": care.Limits.load,
    "settings": SettingsFile.load,
    "scenario": sim.Scenario.load,
    "budget": load_budget,
}


def read(name):
    return READERS[name](VERSION_1 / f"{name}.toml")


def test_profile():
    profile = read("profile")
    assert asdict(profile) == {
        "model": "ln_ptt_sa",
        "method": "published",
        "date": datetime.date(2025, 3, 14),
        "delay": 0.07,
        "sa": 0.008,
        "systolic": {"mmhg": 118, "per_delay": -20.04, "per_sa": 10.42, "fitted_span": None},
        "diastolic": {"mmhg": 76, "per_delay": -18.24, "per_sa": 0, "fitted_span": None},
        "pulse_pressure": {"mmhg": 42, "per_delay": 0, "per_sa": 10.42, "fitted_span": None},
        "readings": ({"systolic": 118, "diastolic": 76, "pat": 0.15, "ptt": 0.07, "sa": 0.008},),
    }
    window = np.rec.fromrecords([(0, 10, 0.035, 0.012, 1)], names="start,end,ptt,sa,quality")
    (found,) = bp.cuffless_pressure(window, profile)[["systolic", "diastolic", "pulse_pressure"]].tolist()
    assert found == pytest.approx((137.1007, 88.643, 47.21), abs=1e-3)


def test_limits_with_the_defaults_that_fill_them_in():
    limits = read("limits")

    def edges(parameter, aerobic):
        return sorted({edge for zone in limits.ranges(parameter, aerobic=aerobic).values() for edge in zone})

    resting_and_aerobic = {
        "systolic": [[50, 60, 80, 100, 130, 160, 200, 300], [50, 70, 90, 100, 180, 200, 220, 300]],
        "diastolic": [[40, 45, 50, 60, 85, 90, 110, 140], [40, 45, 50, 60, 95, 105, 115, 140]],
        "spo2": [[65, 80, 85, 88, 100], [65, 80, 90, 93, 100]],
        "pulse": [[30, 35, 40, 45, 100, 120, 180, 250], [40, 45, 50, 60, 160, 170, 190, 250]],
        "qrs": 2 * [[0.01, 0.04, 0.12, 0.35]],
    }
    assert {name: [edges(name, False), edges(name, True)] for name in resting_and_aerobic} == resting_and_aerobic
    assert list(limits.ranges("spo2")) == ["l3", "l2", "l1", "normal"]
    assert [care.zone("pulse", 155, limits=limits, aerobic=aerobic) for aerobic in (False, True)] == ["h2", "normal"]


def test_settings():
    device = sim.VirtualDevice("cuff")
    device.write(link.encode(link.GetSettings()))
    frames = link.Decoder().push(device.run(0.2)).frames
    (defaults,) = (frame.message for frame in frames if isinstance(frame.message, link.CurrentSettings))
    assert vars(read("settings").change_from(defaults)) == vars(SETTINGS)
    assert read("settings").moment() == datetime.datetime(2030, 1, 31, 9, tzinfo=datetime.UTC)


def test_scenario():
    body = {"bpm": 64, "systolic": 118, "diastolic": 76, "pep": 0.085, "ptt": 0.065, "sa": 0.008, "spo2": 98}
    body |= {"breaths_per_min": 14, "breath_depth": 1.5, "temperature": 34}
    changes = [
        sim.Change(0, **body, tilt=5, ambient=2, contact="good"),
        sim.Change(150, over=15, spo2=88),
        sim.Change(190, over=10, spo2=98),
        sim.Change(330, rhythm="atrial_fibrillation"),
        sim.Change(410, motion=0.2, bounce=0.3, cadence=120),
        sim.Change(440, motion=0, bounce=0, fall=6, electrodes="off"),
    ]
    start = datetime.datetime(2025, 3, 14, 9, 30)
    assert read("scenario") == sim.Scenario(480, changes, description="Every key", start=start, mains_hz=60)


def test_budget():
    budget = read("budget")
    currents = {name: consumer.mean_ma for name, consumer in budget.consumers.items()}
    assert currents == pytest.approx({"LEDs": 0.4, "Processor": 1.3, "Radio": 0.3})
    assert budget.hours == pytest.approx(20)


@pytest.mark.parametrize("name", READERS)
def test_a_later_version_is_refused_before_its_keys(name, tmp_path):
    text = (VERSION_1 / f"{name}.toml").read_text().replace("format_version = 1", "format_version = 2\nnovelty = 1")
    (path := tmp_path / "later.toml").write_text(text)
    with pytest.raises(ValueError, match=r"later\.toml: its format_version is 2.*upgrade wbs"):
        READERS[name](path)
