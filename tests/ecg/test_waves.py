import numpy as np
import pytest
from hypothesis import given, settings

from evaluation.synthetic.wearer import simulate
from tests.support.chunking import assert_identical, chunk_sizes, stream_through
from wbs import ecg

FS = 360
LEAD = simulate(30, FS).ecg
CLEAN = ecg.delineate(LEAD, FS)
NOISE = np.random.default_rng(0).standard_normal(len(LEAD))
MARKS = ("qrs_onset", "qrs_offset", "t_end")


def offsets(table):
    return np.column_stack([table[name] - table["time"] for name in MARKS])


def true_qt(width, rr):
    """The simulated T wave is a bell, taken to end 2.2 SD after its top."""
    return width + (0.22 + 2.2 * 0.045) * min(np.sqrt(rr), 1.2)


def damaged(start, end, value):
    lead = LEAD.copy()
    lead[round(start * FS) : round(end * FS)] = value
    return lead


@pytest.mark.parametrize("fs", [100, 128, 219.9, 250, 499.7, 4000])
@pytest.mark.parametrize(("bpm", "width"), [(40, 0.09), (70, 0.08), (70, 0.15), (120, 0.09)])
def test_simulated_intervals_are_found_at_any_rate(fs, bpm, width):
    found = ecg.mean_intervals(ecg.delineate(simulate(20, fs, bpm=bpm, qrs_width=width, noise=0.005).ecg, fs))
    assert found.rr == pytest.approx(60 / bpm, rel=0.02)
    assert found.qrs == pytest.approx(width, abs=0.03)
    assert found.qt == pytest.approx(true_qt(width, 60 / bpm), abs=0.025)
    assert found.qtc == pytest.approx(found.qt / np.cbrt(found.rr), abs=0.002)


def test_rows_are_the_detectors_beats_with_their_durations():
    beats = ecg.detect_beats(LEAD, FS)
    np.testing.assert_array_equal(CLEAN["time"], beats["time"])
    np.testing.assert_array_equal(CLEAN["rr"], beats["interval"])
    np.testing.assert_allclose(CLEAN["qrs"], CLEAN["qrs_offset"] - CLEAN["qrs_onset"], atol=1e-6)
    np.testing.assert_allclose(CLEAN["qt"], CLEAN["t_end"] - CLEAN["qrs_onset"], atol=1e-6)
    np.testing.assert_allclose(CLEAN["qtc"], CLEAN["qt"] / np.cbrt(CLEAN["rr"]), atol=1e-6)


@pytest.mark.parametrize("lead", [-LEAD, LEAD / 1000, (LEAD * 5000 + 8e6).astype(np.int32)])
def test_polarity_unit_and_offset_do_not_matter(lead):
    np.testing.assert_allclose(offsets(ecg.delineate(lead, FS)), offsets(CLEAN), atol=0.002)


@pytest.mark.parametrize("height", [-0.3, 1.0])
def test_inverted_and_tall_t_waves_end_at_the_same_time(height):
    found = ecg.mean_intervals(ecg.delineate(simulate(30, FS, t_height=height).ecg, FS))
    assert found.qt == pytest.approx(ecg.mean_intervals(CLEAN).qt, abs=0.01)


def test_a_flat_t_wave_gives_a_width_but_no_qt():
    found = ecg.mean_intervals(ecg.delineate(simulate(30, FS, t_height=0).ecg, FS))
    assert np.isfinite(found.qrs)
    assert np.isnan([found.qt, found.qtc]).all()


@pytest.mark.parametrize("fs", [50, 219.9, FS])
@settings(max_examples=10)
@given(sizes=chunk_sizes)
def test_any_chunking_gives_the_same_rows(fs, sizes):
    lead = damaged(8, 12, np.nan) + 0.4 * NOISE * (np.arange(len(LEAD)) > 20 * FS)
    lead = np.interp(np.arange(30 * fs) / fs, np.arange(len(lead)) / FS, lead)
    assert_identical(stream_through(ecg.Delineator(fs), sizes, lead), ecg.delineate(lead, fs))


def test_the_last_beat_before_a_pause_does_not_wait_for_the_flush():
    assert len(ecg.Delineator(FS).push(damaged(10, 30, np.nan)[: 14 * FS])) == np.sum(CLEAN["time"] < 10)


@pytest.mark.parametrize(("end", "value"), [(13, np.nan), (13, 0), (13, 5), (10.02, 1e4), (10.02, np.inf)])
def test_damage_costs_only_its_neighborhood(end, value):
    table = ecg.delineate(damaged(10, end, value), FS)
    found, clean = ecg.mean_intervals(table), ecg.mean_intervals(CLEAN)
    assert [found.qrs, found.qt] == pytest.approx([clean.qrs, clean.qt], abs=0.005)
    np.testing.assert_allclose(offsets(table)[-10:], offsets(CLEAN)[-10:], atol=1e-3)


def test_a_t_wave_cut_by_a_gap_or_the_end_has_no_end():
    cut = CLEAN["time"][10] + 0.28
    for lead in (damaged(cut, 30, np.nan), LEAD[: round(cut * FS)]):
        last = ecg.delineate(lead, FS)[10]
        assert last["qrs"] == pytest.approx(CLEAN["qrs"][10], abs=0.003)
        assert np.isnan(last["t_end"])


@pytest.mark.parametrize("lead", [[], LEAD[:5], LEAD[: 3 * FS], NOISE, np.ones(9000), LEAD + 0.3 * NOISE])
def test_too_little_signal_is_no_reading(lead):
    found = ecg.mean_intervals(ecg.delineate(lead, FS))
    assert np.isnan([found.rr, found.qrs, found.qt, found.qtc]).all()


@pytest.mark.parametrize(
    ("column", "rows", "value", "beats", "withheld"),
    [
        ("unusual", [5], True, 17, []),
        ("quality", [5, 10], 0.4, 15, []),
        ("rr", [5], np.nan, 18, []),
        ("qt", slice(12), np.nan, 19, ["qt", "qtc"]),
        ("qt", slice(10), 0.55, 19, ["qt", "qtc"]),
        ("qrs", slice(10), 0.18, 19, ["qrs"]),
        ("unusual", slice(0, 20, 2), True, 0, ["rr", "qrs", "qt", "qtc"]),
    ],
)
def test_which_beats_are_valid(column, rows, value, beats, withheld):
    table = CLEAN[:20].copy()
    table[column][rows] = value
    found = vars(ecg.mean_intervals(table))
    assert found["beats"] == beats
    assert [name for name in found if np.isnan(found[name])] == withheld


def test_means_take_a_table_saved_before_it_had_p_waves():
    older = CLEAN[[name for name in CLEAN.dtype.names if name not in ("p_onset", "pr")]]
    assert ecg.mean_intervals(older) == ecg.mean_intervals(CLEAN)


def test_a_few_misplaced_t_ends_do_not_move_qt():
    table = CLEAN.copy()
    table["qt"][::6] = 0.6
    assert ecg.mean_intervals(table).qt == pytest.approx(ecg.mean_intervals(CLEAN).qt, abs=0.002)


def test_leads_are_marked_apart_and_mistakes_are_named():
    both = ecg.delineate(np.column_stack([NOISE, LEAD]), FS)
    assert ecg.mean_intervals(both[both["channel"] == 1]) == ecg.mean_intervals(CLEAN)
    with pytest.raises(ValueError, match="several leads"):
        ecg.mean_intervals(both)
    with pytest.raises(TypeError, match="delineate"):
        ecg.mean_intervals(ecg.detect_beats(LEAD, FS))
    with pytest.raises(ValueError, match="50"):
        ecg.delineate(LEAD, 49)
    with pytest.raises(ValueError, match="amon"):
        ecg.delineate(LEAD, FS, method="wavelet")
