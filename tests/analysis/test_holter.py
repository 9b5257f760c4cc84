from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

import wbs
from tests.support.ectopic import EVERYTHING, spelled
from tests.support.recordings import recording
from wbs._apps.cohort._table import row
from wbs._apps.cohort._task import Outcome
from wbs._signals.source import in_memory
from wbs.analysis._internal import Options, analyze_source

FS = 250
LEADS, TIMES = spelled(EVERYTHING)
LETTERS = EVERYTHING.replace("-", "")
COUNTS = {"ventricular": 18, "supraventricular": 6, "paced": 0, "couplets": 1, "ventricular_runs": 2}
COUNTS |= {"supraventricular_runs": 1, "bigeminy": 1, "trigeminy": 1, "pauses": 1, "beats": len(LETTERS)}


def both(leads):
    return recording(FS, ecg_a=leads[:, 0], ecg_b=leads[:, 1])


@pytest.fixture(scope="module")
def analysis():
    return wbs.analyze(both(LEADS))


def test_beats_and_patterns_are_counted(analysis):
    found = analysis.summary["ectopy"]
    assert "".join(analysis.tables["beats"]["label"]) == LETTERS
    assert {key: found[key] for key in COUNTS} == COUNTS
    assert found["ventricular_burden"] == pytest.approx(18 / len(LETTERS), abs=1e-6)
    assert found["longest_pause"] == pytest.approx(np.diff(TIMES).max(), abs=0.01)
    cells = row("a", Outcome("a", summary=analysis.summary), "")
    assert (cells["rhythm"], cells["ectopy_ventricular"], cells["ectopy_pauses"]) == ("other", 18, 1)


def test_each_episode_but_a_couplet_is_an_event(analysis):
    events = analysis.tables["events"]
    events = events[np.isin(events["kind"], analysis.tables["ectopy"]["kind"])]
    kinds = ["ventricular_run", "ventricular_run", "bigeminy", "trigeminy", "supraventricular_run", "pause"]
    assert events["kind"].tolist() == kinds
    first = LETTERS.index("VVVVV")
    assert events[["start", "end"]][0].tolist() == pytest.approx(TIMES[[first, first + 4]], abs=0.02)
    assert events["detail"][0] == f"5 beats at {240 / (TIMES[first + 4] - TIMES[first]):.0f} bpm"


def test_noise_counts_nothing():
    analysis = wbs.analyze(both(np.random.default_rng(0).standard_normal((60 * FS, 2))))
    assert set(analysis.summary["ectopy"].values()) == {None}
    assert not {"hourly", "ectopy"} & set(analysis.tables)


def test_hours_follow_the_clock_and_add_up(analysis):
    assert analysis.tables["hourly"][["start", "clock"]].tolist() == [(0, "")]
    hours = wbs.analyze(replace(both(LEADS), start=datetime(2025, 3, 1, 23, 58, 30))).tables["hourly"]
    assert hours[["start", "clock"]].tolist() == [(0, "2025-03-01T23:00"), (90, "2025-03-02T00:00")]
    assert hours["ventricular"][0] == LETTERS[: np.searchsorted(TIMES, 90)].count("V")
    assert {key: hours[key].sum() for key in COUNTS} == COUNTS
    seen = hours["usable"] * (hours["end"] - hours["start"])
    assert np.average(hours["heart_rate"], weights=seen) == pytest.approx(analysis.summary["heart_rate"])
    assert hours["heart_rate"][1] == pytest.approx(60 / np.diff(TIMES[TIMES > 90]).mean(), abs=1)
    assert hours["heart_rate_min"].min() == pytest.approx(analysis.summary["heart_rate_min"])
    assert hours["heart_rate_max"].max() == pytest.approx(analysis.summary["heart_rate_max"])


def test_an_hour_without_a_signal_has_no_counts():
    leads = np.vstack([LEADS, np.full((3600 * FS, 2), np.nan)])
    first, second = wbs.analyze(both(leads)).tables["hourly"]
    assert (first["paced"], second["usable"]) == (0, 0)
    assert np.isnan(second[["beats", "ventricular", "pauses", "heart_rate", "heart_rate_max"]].tolist()).all()


def test_each_extreme_has_a_strip_that_shows_it(analysis):
    strips = {f.title: example for example in analysis._views.holter.examples for f in example.findings}
    shown = {title: "".join(example.beats["label"]) for title, example in strips.items()}
    assert "NVVVVVN" in next(
        letters for title, letters in shown.items() if title.startswith("Longest") and " ventricular run" in title
    )
    assert "NVVN" in shown["Fastest couplet"]
    assert "NSN" in shown["Supraventricular beat"]
    pause = strips["Longest pause"]
    assert np.diff(pause.beats["time"]).max() > 3
    first = round(pause.start * FS)
    np.testing.assert_array_equal(np.transpose(pause.samples), LEADS[first : first + 7 * FS])


def test_two_ventricular_shapes_are_told_apart():
    shapes = wbs.analyze(both(spelled("N" * 20 + "NNNNNVNNNNNVNNNNNW" * 10)[0]))._views.holter.shapes
    assert [shape.label for shape in shapes] == ["N", "V", "V"]
    assert [shape.share for shape in shapes] == pytest.approx([0.85, 0.1, 0.05], abs=0.005)
    peaks = [lead[np.abs(lead).argmax()] for lead in (shape.samples[0] for shape in shapes)]
    assert peaks == pytest.approx([1, -1.5, 1.6], abs=0.15)


def test_a_longer_recording_needs_no_more_excerpts():
    def short_reads(repeats):
        source, lengths = in_memory(both(np.tile(LEADS, (repeats, 1)))), []

        def excerpt(start, end):
            lengths.append(end - start)
            return source.excerpt(start, end)

        analyze_source(replace(source, excerpt=excerpt), Options())
        return sum(length < 8 for length in lengths)

    assert 5 < short_reads(40) < 16
