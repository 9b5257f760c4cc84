from itertools import groupby
from math import nan

import pytest

from wbs import motion

MOVING, STILL, WARM, COLD = 0.2, 0.003, 33, 21
UP_AND_ABOUT = (5, MOVING, WARM, "normal")
COLLAPSE = (0.5, MOVING, WARM, "emergency")

# Phases of (minutes, level, temperature, vitals), and the states that follow each other.
SCENARIOS = {
    "a night": ([UP_AND_ABOUT, (480, STILL, WARM, "normal"), UP_AND_ABOUT], "worn resting worn"),
    "a short pause": ([UP_AND_ABOUT, (0.9, STILL, WARM, "normal"), UP_AND_ABOUT], "worn"),
    "cold hands": ([UP_AND_ABOUT, (30, STILL, COLD, "normal")], "worn resting"),
    "motion spoils the signal": ([UP_AND_ABOUT, (30, MOVING, WARM, "no_signal")], "worn"),
    "put on a table": (
        [UP_AND_ABOUT, (5, STILL, WARM, "no_signal"), (60, STILL, COLD, "no_signal"), UP_AND_ABOUT],
        "worn unknown taken_off worn",
    ),
    "in a bag": ([UP_AND_ABOUT, (30, MOVING, COLD, "no_signal")], "worn taken_off"),
    "in the sun": ([(30, STILL, 50, "no_signal")], "taken_off"),
    "no thermometer": ([(5, MOVING, nan, "normal"), (60, STILL, nan, "no_signal")], "worn unknown"),
    "only a thermometer": ([(5, STILL, WARM, None), (5, STILL, COLD, None)], "worn resting taken_off"),
    "only an accelerometer": ([(5, STILL, nan, None), (5, MOVING, nan, None)], "unknown worn"),
    "sensors off for a while": ([UP_AND_ABOUT, (8, STILL, nan, None)], "worn resting"),
    "sensors off for good": ([UP_AND_ABOUT, (12, STILL, nan, None)], "worn resting unknown"),
    "accelerometer lost": ([UP_AND_ABOUT, (30, nan, WARM, "normal")], "worn"),
    "collapse, then cooling": (
        [COLLAPSE, (20, STILL, WARM, "no_signal"), (60, STILL, COLD, "no_signal")],
        "worn possibly_unconscious",
    ),
    "collapse, then getting up": (
        [COLLAPSE, (5, STILL, WARM, "emergency"), UP_AND_ABOUT],
        "worn possibly_unconscious worn",
    ),
    "emergency in sleep, then recovery": (
        [(60, STILL, WARM, "normal"), (1, STILL, WARM, "emergency"), (5, STILL, WARM, "normal")],
        "worn resting possibly_unconscious resting",
    ),
    "an emergency long ago": ([COLLAPSE, (15, MOVING, WARM, None), (5, STILL, WARM, None)], "worn resting"),
}


@pytest.mark.parametrize("origin", [-1e6, 0, 1.8e9])
@pytest.mark.parametrize("name", SCENARIOS)
def test_scenario(name, origin):
    phases, expected = SCENARIOS[name]
    steps = [phase[1:] for phase in phases for _ in range(round(30 * phase[0]))]
    monitor = motion.WearMonitor()
    states = [
        monitor.update(origin + 2 * i, level=level, temperature=temperature, vitals=vitals)
        for i, (level, temperature, vitals) in enumerate(steps)
    ]
    assert [state for state, _ in groupby(states)] == expected.split()


def test_bad_arguments_are_refused():
    monitor = motion.WearMonitor()
    monitor.update(10)
    for time in (9, nan, 1e300):
        with pytest.raises(ValueError, match="time"):
            monitor.update(time)
    with pytest.raises(ValueError, match="vitals"):
        monitor.update(11, vitals="fine")
