import math

import numpy as np
import pytest
from scipy import sparse

from wbs.validation import BeatMatch, agreement, match_beats


def _verdicts(differences, criteria, **options):
    reference = np.full(len(differences), 123.3)
    return agreement(reference + differences, reference, criteria=criteria, **options).verdicts


def test_statistics_of_a_worked_example():
    found = agreement([98, 115, 132, 145, np.nan, 1], [100, 110, 120, 130, 140, np.inf])
    assert (found.count, found.missing, found.subjects, found.verdicts) == (4, 2, None, ())
    assert (found.bias, found.mean_absolute) == (7.5, 8.5)
    assert found.sd == pytest.approx(math.sqrt(173 / 3))
    assert found.rms == pytest.approx(math.sqrt(398 / 4))
    assert found.limits == pytest.approx((7.5 - 1.96 * found.sd, 7.5 + 1.96 * found.sd))
    assert (found.within_5, found.within_10, found.within_15) == (0.5, 0.5, 1)
    assert found.correlation == pytest.approx(790 / math.sqrt(500 * 1253))


def test_unsigned_readings_do_not_wrap():
    assert agreement(np.uint8([90, 91]), np.uint8([95, 96])).bias == -5


def test_limits_allow_for_repeated_readings():
    found = agreement([-1, 1, 9, 11], np.zeros(4), subjects=list("aabb"))
    assert found.subjects == 2
    assert found.limits[1] == pytest.approx(5 + 1.96 * math.sqrt(2 + (100 - 2) / 2))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("criteria", ["cuff", "cuffless", "spo2"])
def test_too_few_pairs_give_nan_and_no_grade(criteria):
    none = agreement([np.nan], [90], subjects=[1], criteria=criteria)
    assert np.isnan([none.bias, none.rms, none.within_5, *none.limits]).all()
    assert {verdict.grade for verdict in none.verdicts} == {None}
    one = agreement([91], [90], criteria=criteria)
    assert np.isnan([one.sd, one.correlation]).all()


@pytest.mark.parametrize(
    ("differences", "grade"),
    [([-3, 5, 13], "met"), ([5.1, 5.1], "not met"), ([-5.1, -5.1], "not met"), ([-8.1, 0, 8.1], "not met")],
)
def test_iso_81060(differences, grade):
    assert _verdicts(differences, "cuff")[0].grade == grade


@pytest.mark.parametrize(
    ("counts", "grade"),
    [
        ([60, 25, 10, 5], "A"),
        ([60, 25, 9, 6], "B"),
        ([50, 25, 15, 10], "B"),
        ([40, 25, 20, 15], "C"),
        ([39, 61, 0, 0], "D"),
    ],
)
def test_bhs(counts, grade):
    assert _verdicts(np.repeat([5, -10, 15, 16], counts), "cuff")[1].grade == grade


@pytest.mark.parametrize(("error", "grade"), [(5, "A"), (6, "B"), (7, "C"), (7.01, "D")])
def test_ieee_1708_grades_induced_changes_apart(error, grade):
    verdicts = _verdicts([1, -1, error, -error], "cuffless", induced=[False, False, True, True])
    assert [verdict.grade for verdict in verdicts] == ["A", grade]
    assert "not told apart" in _verdicts([1], "cuffless")[0].caveats[-1]


def test_subjects_are_counted_not_readings():
    assert _verdicts(np.zeros(255), "cuff", subjects=np.arange(255) // 3)[0].caveats == ()
    assert _verdicts(np.zeros(252), "cuff", subjects=np.arange(252) // 3)[0].caveats == ("too few subjects: 84 of 85",)
    assert "not stated" in _verdicts(np.zeros(255), "cuff")[0].caveats[0]


def test_spo2_is_judged_from_70_to_100():
    assert agreement([74, 96, 90], [70, 100, 60], criteria="spo2").verdicts[0].grade == "met"
    (narrow,) = agreement([90, 93], [95, 98], criteria="spo2").verdicts
    assert (narrow.grade, narrow.caveats[-1]) == ("not met", "the reference covers only 95 to 98 %")


@pytest.mark.parametrize(
    "options", [{"reference": [1]}, {"subjects": [1]}, {"subjects": [1, None]}, {"induced": [0, 2]}, {"criteria": "x"}]
)
def test_a_bad_argument_is_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        agreement(**{"measured": [1, 2], "reference": [1, 2], **options})


def test_beats_match_once_and_pool():
    match = match_beats([3.151, 1.0, 1.1, 2.15, 9], [1, 2, 3, 4, 8.5], ignore=[(8, 10)])
    assert match == BeatMatch(matched=2, missed=2, extra=2)
    pooled = sum([match, BeatMatch(matched=6, missed=0, extra=6)], BeatMatch())
    assert (pooled.sensitivity, pooled.predictivity, pooled.f1) == (0.8, 0.5, 16 / 26)
    assert math.isnan(match_beats([], [1]).predictivity)
    with pytest.raises(ValueError, match="finite"):
        match_beats([np.nan], [1])


def test_no_pairing_has_more_matches():
    for ours, theirs in np.random.default_rng(0).uniform(0, 6, (50, 2, 25)):
        near = sparse.csr_matrix(np.abs(ours[:, None] - theirs) <= 0.15)
        assert match_beats(ours, theirs).matched == np.sum(sparse.csgraph.maximum_bipartite_matching(near) >= 0)
