"""Holds a table of the core to its twin's."""

import numpy as np


def assert_same(table, twin, *, relative=(), **tolerances):
    """Every row of every column must agree, and be NaN where the other is.

    A column without a tolerance must be equal. A tolerance is absolute, unless `relative` names its column. A column
    that only one side has is a failure, so a new column needs its twin.
    """
    assert set(table if isinstance(table, dict) else table.dtype.names) == set(twin) >= set(tolerances)
    for name, expected in twin.items():
        found, tolerance = np.asarray(table[name], float), tolerances.get(name, 0)
        assert np.ndim(expected) == 0 or found.shape == np.shape(expected), f"{name}: the rows differ in number"
        rtol, atol = (tolerance, 0) if name in relative else (0, tolerance)
        np.testing.assert_allclose(found, np.asarray(expected, float), rtol=rtol, atol=atol, err_msg=name)


def as_float32(values):
    """What the core sees of an input, so that both sides start from the same numbers."""
    return np.asarray(values, np.float32).astype(float)
