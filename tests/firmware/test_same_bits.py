"""Every stage of the core gives the same bits on the Cortex-M4F, on the Cortex-M0+, on each path and in Python."""

import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import wbs
from evaluation.emulated import runner
from evaluation.emulated.build import CORE, MACHINES
from evaluation.emulated.stages import STAGES, damaged
from tests.support.paths import python_on
from wbs._core import PATH, USABLE_PATHS

BY_DRIVER = {stage.driver: stage for stage in STAGES}
# These are run as parts of the devices, in test_devices.py.
DEVICE_FOLDERS = ("device", "link")
TESTS = Path(__file__).parents[1]
KERNEL_TESTS = [
    "test_arrays.py::test_any_real_dtype",
    "dsp/test_filter.py::test_channels_in_lanes_get_the_bits_that_they_would_alone",
]


@cache
def jobs(driver, source):
    job = getattr(BY_DRIVER[driver], source)()
    return [job, damaged(job)] if source == "simulated" else [job]


@pytest.mark.parametrize("source", ["simulated", "real"])
@pytest.mark.parametrize("driver", BY_DRIVER)
def test_both_processors_and_every_path_give_the_same_bits(driver, source):
    given = jobs(driver, source)
    expected = runner.run("m4f", driver, given)
    assert any(np.isfinite(row).all() for row in expected[0].rows()), "the signal gives nothing to compare"
    for processor in ["m0plus", *USABLE_PATHS]:
        for found, wanted in zip(runner.run(processor, driver, given), expected, strict=True):
            np.testing.assert_array_equal(found.words, wanted.words, err_msg=processor)


def beats(method):
    return lambda fs, ecg: wbs.ecg.detect_beats(ecg, fs, method=method)


# The function, and the names in its table of the runner's columns.
IN_PYTHON = {
    "beat_detector": (beats("default"), "_ _ interval quality unusual"),
    "amon_detector": (beats("amon"), "_ _ interval quality unusual"),
    "delineator": (lambda fs, ecg: wbs.ecg.delineate(ecg, fs), "_ _ _ _ _ quality"),
    "pulse_detector": (lambda fs, ppg: wbs.ppg.detect_pulses(ppg, fs), "_ _ _ _ interval amplitude quality _ _"),
    "oximeter": (lambda fs, red, ir: wbs.ppg.spo2(red, ir, fs), "_ _ percent ratio quality swapped"),
    "heart_rate_tracker": (lambda fs, ppg, acc: wbs.ppg.heart_rate(ppg, fs, motion=acc), "end bpm quality"),
    "motion_detector": (lambda fs, acc: wbs.ppg.detect_motion(acc, fs), "_ _ level moving"),
    "motion_canceler": (lambda fs, ppg, acc: wbs.ppg.cancel_motion(ppg, fs, motion=acc), "value"),
    "breathing_monitor": (lambda fs, ppg: wbs.ppg.respiration_rate(ppg, fs), "_ _ per_min quality"),
    "second_derivative_meter": (lambda fs, ppg: wbs.ppg.second_derivative(ppg, fs), "_ _ a b c d e quality"),
    "transit_meter": (
        lambda fs, ecg, ppg, scg: wbs.bp.transit_times(ecg, ppg, fs, scg=scg),
        "end pat pep ptt sa quality _",
    ),
    "oscillometer": (
        lambda fs, cuff: wbs.bp.oscillometric(cuff, fs),
        "_ _ _ _ _ systolic mean diastolic pulse quality _ _",
    ),
    "activity_meter": (lambda fs, acc: wbs.motion.activity(acc, fs), "_ _ level cadence aerobic"),
    "rest_detector": (lambda fs, acc: wbs.motion.rest(acc, fs), "_ _ excess still rested"),
    "fall_detector": (lambda fs, acc: wbs.motion.detect_falls(acc, fs, site="trunk"), "_ _ peak quality"),
    "filter": (lambda fs, ecg: wbs.dsp.apply_filter(ecg, fs, low=0.5, high=40, notch=50), "value"),
    "nlms": (lambda _, ppg, acc: wbs.dsp.nlms(ppg, acc, taps=8, mu=0.05), "value"),
}


def column(result, name):
    if name == "value":
        return result
    return result[name] if isinstance(result, np.ndarray) else [getattr(result, name)]


@pytest.mark.parametrize("source", ["simulated", "real"])
@pytest.mark.parametrize("driver", IN_PYTHON)
def test_the_host_gives_the_bits_of_python(driver, source):
    function, columns = IN_PYTHON[driver]
    names, job = columns.split(), jobs(driver, source)[0]
    (outcome,) = runner.run(PATH, driver, [job])
    rows = np.array([row for row in outcome.rows() if len(row) == len(names)])
    result = function(job.fs, *job.signals)
    for name, values in zip(names, rows.T, strict=True):
        if name != "_":
            np.testing.assert_array_equal(values, column(result, name), err_msg=name)


@pytest.mark.parametrize("path", [path for path in USABLE_PATHS if path != PATH])
def test_python_gives_those_bits_on_the_other_paths_too(path):
    """The bindings' kernels, which no runner holds, differ by path as well."""
    tests = [f"{__file__}::test_the_host_gives_the_bits_of_python", *(str(TESTS / name) for name in KERNEL_TESTS)]
    run = python_on(path, "-m", "pytest", "--quiet", "-p", "no:cacheprovider", "-k", "not real or dtype", *tests)
    assert run.returncode == 0, run.stdout


def code_of(*paths):
    return re.sub(r"//.*", "", "".join(path.read_text() for path in paths if path.exists()))


def classes_left_out(stages):
    """The classes of the headers that these stages do not name, nor use at any depth."""
    uses = {}
    for header in CORE.glob("include/wbs/*/*.hpp"):
        if header.parent.name not in DEVICE_FOLDERS:
            code = code_of(header, CORE / "src" / header.parent.name / f"{header.stem}.cpp")
            for name in re.findall(r"^(?:class|struct|using) (\w+)", code_of(header), re.MULTILINE):
                is_class = f"\nclass {name}" in code
                uses[name] = is_class, set(re.findall(r"\w+", code))
    reached, fresh = set(), {name.rpartition(":")[2] for stage in stages for name in stage.classes.split()}
    while fresh := (fresh & uses.keys()) - reached:
        reached |= fresh
        fresh = set().union(*(uses[name][1] for name in fresh))
    return {name for name, (is_class, _) in uses.items() if is_class} - reached


def test_every_class_in_the_headers_is_in_the_table_or_part_of_one_that_is():
    assert classes_left_out(STAGES) == set()


def test_a_stage_that_leaves_the_table_is_noticed():
    others = [stage for stage in STAGES if stage.driver != "variability_meter"]
    assert {"VariabilityMeter", "BandPowers"} <= classes_left_out(others)


def test_the_table_and_the_drivers_agree():
    code = code_of(*CORE.glob("boards/runner/*.cpp"))
    bodies = dict(re.findall(r"^void (\w+)\(Run& run\) \{(.*?)(?=^void |^\}  \Z|\Z)", code, re.MULTILINE | re.DOTALL))
    bodies.pop("detect_beats")
    assert bodies.keys() == BY_DRIVER.keys()
    for stage in STAGES:
        assert all(name in bodies[stage.driver] for name in stage.classes.split() if "::" in name)


@pytest.mark.parametrize("target", [PATH, *MACHINES])
def test_a_failure_on_the_machine_is_reported(target):
    with pytest.raises(RuntimeError, match="refused its settings"):
        runner.run(target, "beat_detector", [runner.Job(10, np.zeros(100))])
