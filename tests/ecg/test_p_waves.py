"""P onsets and PR intervals, on leads whose P waves start at known times."""

import numpy as np
import pytest

from tests.support.chunking import assert_identical, stream_through
from wbs import ecg
from wbs.sim._body._waves import fibrillation, heartbeat

FS = 250
WIDTH, P_WIDTH = 0.09, 0.1  # s
BEATS = 0.8 + 0.9 * np.arange(40) + 0.03 * np.sin(np.arange(40))
IRREGULAR = 0.8 + np.cumsum(np.random.default_rng(1).uniform(0.45, 1.1, 200))


def lead_with(pr, fs=FS, *, beats=BEATS, height=0.12, width=WIDTH, noise=0.005):
    """`pr`, `height` and `width` are one number or one for each beat. A P wave is half a sine."""
    t = np.arange(round((beats[-1] + 1) * fs)) / fs
    lead = 0.05 * np.sin(1.5 * t) + np.random.default_rng(0).normal(0, noise, len(t))
    intervals = np.diff(beats, prepend=2 * beats[0] - beats[1])
    for beat, rr, lead_time, size, qrs in np.broadcast(beats, intervals, pr, height, width):
        near = slice(*np.searchsorted(t, [beat - 0.6, beat + 0.7]))
        since = t[near] - beat
        phase = np.clip((since + qrs / 2 + lead_time) / P_WIDTH, 0, 1)
        lead[near] += heartbeat(since, rr, qrs, 0.3, p_height=0) + size * np.sin(np.pi * phase)
    return lead


def pr_of(lead, fs=FS):
    return ecg.delineate(lead, fs)["pr"]


@pytest.mark.parametrize("fs", [50, 100, 219.9, 499.7, 4000])
@pytest.mark.parametrize("pr", [0.12, 0.18, 0.28, 0.36])
def test_short_normal_and_blocked_pr_at_any_rate(fs, pr):
    table = ecg.delineate(lead_with(pr, fs), fs)
    tolerance = 0.015 if fs >= 100 else 0.03  # a sample and a half at 50 Hz
    np.testing.assert_allclose(table["p_onset"][1:], BEATS[1:] - WIDTH / 2 - pr, rtol=0, atol=tolerance)
    np.testing.assert_allclose(table["pr"], table["qrs_onset"] - table["p_onset"], atol=1e-6)
    assert np.median(table["pr"][1:]) == pytest.approx(pr, abs=tolerance)
    assert np.isnan(table["pr"][0])


@pytest.mark.parametrize("bpm", [35, 100, 120])
def test_slow_and_fast_hearts(bpm):
    found = pr_of(lead_with(0.14, beats=0.8 + 60 / bpm * np.arange(30)))
    np.testing.assert_allclose(found[1:], 0.14, atol=0.015)


@pytest.mark.parametrize("change", [np.negative, lambda x: x / 1000, lambda x: (x * 5000 + 8e6).astype(np.int32)])
def test_polarity_unit_and_offset_do_not_matter(change):
    lead = lead_with(0.16)
    np.testing.assert_allclose(pr_of(change(lead))[1:], pr_of(lead)[1:], atol=0.002, equal_nan=False)


def test_a_p_wave_may_point_against_the_complex():
    np.testing.assert_allclose(pr_of(lead_with(0.16, height=-0.1))[1:], 0.16, atol=0.015)


def test_a_new_pr_is_learned_within_a_few_beats_and_no_other_is_given():
    truth = np.where(np.arange(40) < 20, 0.16, 0.28)
    found = pr_of(lead_with(truth))
    assert np.isfinite(found[26:]).all()
    assert np.nanmax(np.abs(found - truth)) < 0.015


@pytest.mark.parametrize("height", [0, 0.03, 0.1])
def test_fibrillation_has_hardly_any(height):
    lead = lead_with(0.16, beats=IRREGULAR, height=0)
    found = pr_of(lead + fibrillation(np.arange(len(lead)) / FS, height, 6))
    assert len(found) == len(IRREGULAR)
    assert np.isfinite(found).mean() < 0.05


def test_flutter_waves_in_step_with_the_beats_are_no_p_waves():
    lead = lead_with(0.16, beats=0.8 * np.arange(1, 40), height=0)
    assert np.isnan(pr_of(lead + 0.1 * np.sin(2 * np.pi * 5 * np.arange(len(lead)) / FS))).all()


@pytest.mark.parametrize("noise", [0, 0.01])
def test_a_junctional_rhythm_has_none(noise):
    assert np.isnan(pr_of(lead_with(0.16, height=0, noise=noise))).all()


@pytest.mark.parametrize(("every", "width"), [(7, WIDTH), (7, 0.18), (2, 0.18)])
def test_only_the_junctional_or_ventricular_beats_lack_one(every, width):
    ectopic = (np.arange(40) % every == 0) & (np.arange(40) > 5)
    lead = lead_with(0.16, height=0.12 * ~ectopic, width=np.where(ectopic, width, WIDTH), beats=BEATS - 0.2 * ectopic)
    np.testing.assert_array_equal(np.isnan(pr_of(lead))[1:], ectopic[1:])


def test_noise_between_regular_beats_has_hardly_any():
    found = pr_of(lead_with(0.16, beats=0.8 * np.arange(1, 200), height=0, noise=0.1))
    assert len(found) > 50
    assert np.isfinite(found).mean() < 0.02


@pytest.mark.parametrize("value", [np.nan, 1e4])
def test_damage_to_one_p_wave_costs_a_few_beats(value):
    lead = lead_with(0.16)
    lead[round((BEATS[10] - 0.3) * FS)] = value
    table = ecg.delineate(lead, FS)
    np.testing.assert_allclose(table["pr"][table["time"] > BEATS[18]], 0.16, atol=0.015)
    assert np.nanmax(np.abs(table["pr"] - 0.16)) < 0.015


@pytest.mark.parametrize("size", [1, 54, 1000])
def test_beats_that_wait_longest_keep_their_p_waves_in_any_chunking(size):
    """At 219.9 Hz the history is shortest, and a row waits longest for a beat that is 3 s away."""
    lead = lead_with(0.36, 219.9, beats=0.8 + np.cumsum([0, *[0.9] * 8, *np.linspace(2.8, 3.3, 12)]))
    whole = ecg.delineate(lead, 219.9)
    assert_identical(stream_through(ecg.Delineator(219.9), [size], lead), whole)
    np.testing.assert_allclose(whole["pr"][1:], 0.36, atol=0.015)


def test_the_amon_rule_marks_none():
    assert np.isnan(ecg.delineate(lead_with(0.16), FS, method="amon")["pr"]).all()
