from dataclasses import replace

import numpy as np
import pytest

from tests.support.recordings import recording
from wbs.analysis import _spill
from wbs.io._source import in_memory


@pytest.mark.parametrize(("room", "decodings"), [(1 << 30, 3), (1, 5)])
def test_a_stretch_is_decoded_once_while_there_is_room(monkeypatch, room, decodings):
    monkeypatch.setattr(_spill, "_LARGEST", room)
    source = in_memory(recording(100, ecg=np.arange(1.2e6), ppg=np.full(1_200_000, np.nan)))
    asked = []
    costly = replace(source, is_costly=True, excerpt=lambda *span: asked.append(span) or source.excerpt(*span))
    with _spill.spilling(costly) as kept:
        for span in 2 * source.spans():
            np.testing.assert_array_equal(kept.excerpt(*span), source.excerpt(*span))
    assert len(asked) == decodings
