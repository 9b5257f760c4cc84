"""Feeding a stream in arbitrary chunks."""

from itertools import cycle

import numpy as np
from hypothesis import strategies as st

# Sizes to cycle through: empty chunks, single samples, and chunks that straddle the internal blocks.
chunk_sizes = st.lists(st.sampled_from([0, 1, 2, 7]) | st.integers(1, 3000), min_size=1, max_size=6).filter(any)


def stream_through(stream, sizes, *signals):
    """Everything that the stream gives for the signals, pushed side by side and then flushed."""
    parts, first = [], 0
    for size in cycle(sizes):
        parts.append(stream.push(*(signal[first : first + size] for signal in signals)))
        first += size
        if first >= len(signals[0]):
            break
    return np.concatenate([*parts, stream.flush()] if hasattr(stream, "flush") else parts)


def assert_identical(actual, expected):
    assert actual.dtype == expected.dtype
    for name in actual.dtype.names or [...]:
        np.testing.assert_array_equal(actual[name], expected[name], err_msg=str(name), strict=True)
