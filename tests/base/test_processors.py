import os

import pytest

from wbs._base.processors import allowed_threads


@pytest.mark.parametrize(
    ("setting", "threads"),
    [(None, 4), ("1", 1), (" 3 ", 3), ("2,8", 2), ("64", 4), ("0", 1), ("", 4), ("many", 4), ("-2", 4), ("²", 4)],
)
def test_threads_are_bounded_by_the_processors_and_by_the_environment(monkeypatch, setting, threads):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 2, 5, 7}, raising=False)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    if setting is not None:
        monkeypatch.setenv("OMP_NUM_THREADS", setting)
    assert allowed_threads() == threads
