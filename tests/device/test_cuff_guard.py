"""The guard alone, behind a controller that has gone wrong and never lets go."""

import ctypes
import subprocess
from pathlib import Path

import numpy as np
import pytest

from tests.support.tools import require

CORE = Path(__file__).parents[2] / "firmware_shared"
FAULTS = ["none", "overpressure", "overtime", "leak", "sensor"]
NO_SAMPLE = -(2**31)
T = np.arange(0, 240, 0.02)


@pytest.fixture(scope="module")
def guard(tmp_path_factory):
    library = tmp_path_factory.mktemp("guard") / "guard.so"
    sources = [Path(__file__).with_name("cuff_guard_shim.cpp"), CORE / "src/device/cuff_guard.cpp"]
    flags = ["-std=c++17", "-shared", "-fPIC", f"-I{CORE / 'include'}"]
    subprocess.check_call([require("g++", "g++"), *flags, *sources, "-o", library])

    def run(pressure, pump, t=T):
        """The times at which the valve was allowed to close, and the last fault."""
        counts = np.where(np.isnan(pressure), NO_SAMPLE, 1000 * pressure)
        rows = np.column_stack([1000 * t, counts, pump, np.full(len(t), 1023)]).round().astype(np.int32)
        fault = ctypes.CDLL(library).guard(ctypes.c_void_p(rows.ctypes.data), len(rows))
        assert not rows[rows[:, 3] == 0, 2].any()
        return t[rows[:, 3] > 0], FAULTS[fault]

    return run


def course(*points):
    """Empty until 30 s, then through these seconds and mmHg, with a sensor's noise."""
    times, pressures = zip((30, 0), *points, strict=True)
    return np.interp(T, times, pressures) + np.random.default_rng(0).normal(0, 0.02, len(T))


HELD = course((38, 160))
CASES = {  # the pressure, when the pump is no longer wanted, and when and why the guard vents
    "a pump that stays on": (course((50, 400)), 240, 45, "overpressure"),
    "a cuff that is held": (HELD, 38, 210, "overtime"),
    "a hose that is off": (course((240, 0)), 240, 34, "leak"),
    "a pump that stalls against a leak": (course((35, 100)), 240, 37, "leak"),
    "a steady leak": (course((38, 160), (58, 20)), 38, 46, "leak"),
    "a burst": (course((38, 160), (50, 160), (51, 20)), 38, 52, "leak"),
    "a missing sensor": (np.where(T < 50, HELD, np.nan), 38, 50.25, "sensor"),
    "a stuck sensor": (np.where(T < 35, HELD, 100), 240, 36, "sensor"),
    "a sensor far too high": (np.where(T < 50, HELD, 900), 38, 50, "sensor"),
    "a sensor below zero": (np.where(T < 50, HELD, -40), 38, 50, "sensor"),
    "a sensor that jumps": (np.where(T < 50, HELD, HELD - 100), 38, 50, "sensor"),
}


@pytest.mark.parametrize("case", CASES)
def test_it_vents(guard, case):
    pressure, pumped_until, vented, fault = CASES[case]
    closed, found = guard(pressure[vented + 20 > T], (pumped_until > T)[vented + 20 > T], T[vented + 20 > T])
    assert (closed[0], closed[-1], found) == (30, pytest.approx(vented, abs=0.2), fault)


def test_it_vents_when_ticks_were_missed(guard):
    kept = (T < 50) | (T > 51)
    closed, fault = guard(HELD[kept], (T < 38)[kept], T[kept])
    assert (closed[-1], fault) == (pytest.approx(50, abs=0.05), "sensor")


def test_the_pause_counts_from_when_the_cuff_is_empty(guard):
    closed, _ = guard(course((45, 301), (60, 301), (70, 0)), np.ones(len(T)))
    assert closed[closed > 46][0] == pytest.approx(99.5, abs=0.1)


@pytest.mark.parametrize("reading", [np.nan, 60, -40])
def test_a_cuff_that_is_not_seen_empty_is_never_inflated(guard, reading):
    closed, _ = guard(np.full(len(T), reading), np.ones(len(T)))
    assert len(closed) == 0
