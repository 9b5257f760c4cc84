from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from tests.support.recordings import recording
from wbs._signals.source import Channel, Source, in_memory
from wbs.analysis import _spill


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


def test_a_disk_that_others_fill_meanwhile_gets_no_more(monkeypatch):
    asked, disk = [], SimpleNamespace(free=1 << 30)
    monkeypatch.setattr("shutil.disk_usage", lambda _: disk)
    channel = Channel("ecg", "ecg", "mV", 100.0, 10**7)
    source = Source([channel], lambda start, _: asked.append(start) or [np.zeros(100)], is_costly=True)
    with _spill.spilling(source) as kept:
        for start in (0, 1, 0, 1):
            kept.excerpt(start, start + 1)
            disk.free = 100
    assert asked == [0, 1, 1]
