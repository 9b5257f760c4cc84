"""What every function accepts as samples, tried on one of them."""

import pickle
import subprocess
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest

from tests.support.chunking import assert_identical
from wbs import dsp, ecg

COUNTS = np.random.default_rng(0).integers(0, 100, 3000)


def smooth(values):
    return dsp.apply_filter(values, 100, high=10)


@pytest.mark.parametrize("dtype", [*np.typecodes["AllInteger"], *np.typecodes["Float"], ">i2", ">f8", object])
def test_any_real_dtype(dtype):
    assert_identical(smooth(COUNTS.astype(dtype)), smooth(COUNTS.astype(np.float32)))


@pytest.mark.parametrize(
    "dress",
    [
        list,
        pd.Series,
        lambda x: x[::-1].copy()[::-1],
        lambda x: np.repeat(x, 3)[::3],
        lambda x: np.frombuffer(b"\0" + x.tobytes(), x.dtype, offset=1),
    ],
)
def test_any_container_stride_and_alignment(dress):
    assert_identical(smooth(dress(COUNTS)), smooth(COUNTS))


def test_masked_samples_are_missing():
    assert np.array_equal(np.isnan(smooth(np.ma.masked_less(COUNTS, 5))), COUNTS < 5)


def test_input_is_not_copied():
    values = np.zeros(1_000_000)
    tracemalloc.start()
    result = smooth(values)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.1 * result.nbytes


@pytest.mark.parametrize(
    ("values", "error", "cause"),
    [
        (COUNTS * 1j, TypeError, "real numbers"),
        (["a", "b"], TypeError, "real numbers"),
        ([1j], TypeError, "real numbers"),
        (3.0, ValueError, "shape"),
        (COUNTS.reshape(2, -1), ValueError, "transpose"),
        (COUNTS.reshape(10, 10, -1), ValueError, "shape"),
    ],
)
def test_other_input_is_refused(values, error, cause):
    with pytest.raises(error, match=cause):
        smooth(values)


def test_channels_cannot_change_midstream():
    stream = dsp.Filter(100, high=10)
    stream.push(np.zeros((5, 2)))
    with pytest.raises(ValueError, match="2 channel"):
        stream.push(np.zeros(5))


def test_an_empty_table_is_an_ordinary_array_of_its_own():
    detector = ecg.BeatDetector(250)
    first, second = detector.push([0.0]), detector.push([0])
    first.flags.writeable = False
    assert (second.shape, second.flags.writeable, second.flags.aligned) == ((0,), True, True)
    assert_identical(pickle.loads(pickle.dumps(second)), np.zeros(0, first.dtype))


def test_import_loads_no_other_package_than_numpy():
    touched = "wbs.dsp, wbs.ecg, wbs.ppg, wbs.hrv, wbs.motion, wbs.validation, wbs.report"
    code = f"import sys, numpy; before = set(sys.modules); import wbs; {touched}; print(*set(sys.modules) - before)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {name.partition(".")[0] for name in loaded} - sys.stdlib_module_names - {"numpy"} == {"wbs"}
