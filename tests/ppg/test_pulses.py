import numpy as np
import pytest

from evaluation.synthetic.wearer import simulate
from tests.support.chunking import assert_identical
from wbs import ppg
from wbs.validation import match_beats

FS = 100
WEARER = simulate(60, FS)


def assert_finds_every_pulse(wearer, pulses, window=0.03):
    cut_off = [(len(wearer.ppg) / wearer.fs - 0.3, np.inf)]
    assert match_beats(pulses["time"], wearer.pulse_peaks, window=window, ignore=cut_off).f1 == 1


@pytest.mark.parametrize("fs", [20, 24.947, 64, 99.9, 300, 4000])
@pytest.mark.parametrize("bpm", [30, 45, 70, 120, 180, 220])
def test_every_rate_of_heart_and_sampling(fs, bpm):
    wearer = simulate(40, fs, bpm=bpm)
    pulses = ppg.detect_pulses(wearer.ir, fs)
    assert_finds_every_pulse(wearer, pulses)
    assert np.all(pulses["quality"][2:-1] >= 0.5)


@pytest.mark.parametrize("fs", [25, 100, 1000])
def test_peak_and_foot_lie_between_samples(fs):
    wearer = simulate(60, fs, noise=0)
    pulses = ppg.detect_pulses(wearer.ppg, fs)[:60]
    for found, truth, bias in [("time", wearer.pulse_peaks, 0.016), ("foot", wearer.pulse_feet, 0.008)]:
        error = pulses[found] - truth[:60]
        assert abs(error.mean()) < bias
        assert error.std() < 0.003
    np.testing.assert_allclose(pulses["interval"], np.diff(pulses["time"], prepend=np.nan), atol=1e-5)
    np.testing.assert_allclose(pulses["amplitude"], 1, atol=0.07)


def test_irregular_rhythm_is_trusted():
    rng = np.random.default_rng(0)
    wearer = simulate(120, FS, bpm=lambda _: 60 / rng.uniform(0.4, 1.2))
    pulses = ppg.detect_pulses(wearer.ir, FS)
    assert_finds_every_pulse(wearer, pulses)
    assert ppg.usable_share(pulses, 120) > 0.95


@pytest.mark.parametrize(("before", "after"), [(60, 190), (190, 35)])
def test_sudden_change_of_rate(before, after):
    wearer = simulate(60, FS, bpm=lambda t: before if t < 30 else after)
    assert_finds_every_pulse(wearer, ppg.detect_pulses(wearer.ir, FS))


def rounded_waves(rises):
    """A pulse each 1.5 s, which climbs for so many seconds: steeply for 0.1 s, then more gently."""
    phase = np.arange(round(1.5 * FS)) / FS
    return np.concatenate([np.interp(phase, [0, 0.1, rise, 1.5], [0, 0.2, 0.1 + rise, 0]) for rise in rises])


def test_a_slow_climb_is_a_pulse():
    pulses = ppg.detect_pulses(rounded_waves([0.5] * 20), FS, polarity="up")
    assert pulses["interval"][-18:] == pytest.approx([1.5] * 18, abs=0.01)


def test_no_interval_spans_a_climb_without_a_peak():
    pulses = ppg.detect_pulses(rounded_waves([0.3] * 10 + [0.8] + [0.3] * 10), FS, polarity="up")
    assert np.nanmax(pulses["interval"]) == pytest.approx(1.5, abs=0.01)
    assert np.isnan(pulses["interval"][1:]).sum() == 1


def test_weak_premature_pulses_count():
    steps = iter([60 / 0.55, 60 / 1.05] * 100)
    wearer = simulate(60, FS, bpm=lambda _: next(steps), variability=0)
    number = np.searchsorted(wearer.pulse_peaks - 0.15, np.arange(60 * FS) / FS)
    assert_finds_every_pulse(wearer, ppg.detect_pulses(wearer.ppg * np.where(number % 2, 1, 0.5), FS))


def test_told_polarity_is_obeyed():
    up = ppg.detect_pulses(WEARER.ppg, FS, polarity="up")
    assert_identical(ppg.detect_pulses(-WEARER.ppg, FS, polarity="down"), up)
    assert_identical(ppg.detect_pulses(-WEARER.ppg, FS), up)
    assert match_beats(ppg.detect_pulses(WEARER.ppg, FS, polarity="down")["time"], up["time"], window=0.05).matched == 0


def test_polarity_is_found_again_after_it_changes():
    flipped = np.where(np.arange(60 * FS) < 20 * FS, WEARER.ppg, -WEARER.ppg)
    assert (
        match_beats(
            ppg.detect_pulses(flipped, FS)["time"], WEARER.pulse_peaks, window=0.03, ignore=[(19, 50), (59, 61)]
        ).f1
        == 1
    )


@pytest.mark.parametrize("fs", [20, 100])
def test_a_pulse_comes_within_a_second(fs):
    detector, signal = ppg.PulseDetector(fs), simulate(30, fs).ir
    delays = [(n + 1) / fs - t for n in range(len(signal)) for t in detector.push(signal[n : n + 1])["time"] if t > 4]
    assert len(delays) > 25
    assert max(delays) <= 1


def test_channels_are_independent():
    both = ppg.detect_pulses(np.column_stack([WEARER.ppg, WEARER.ir]), FS)
    for channel, signal in enumerate([WEARER.ppg, WEARER.ir]):
        np.testing.assert_array_equal(both["time"][both["channel"] == channel], ppg.detect_pulses(signal, FS)["time"])


def test_usable_share_is_the_union_over_channels():
    time = np.arange(60 * FS) / FS
    early, late = np.where(time < 30, WEARER.ir, np.nan), np.where((time > 15) & (time < 45), WEARER.ir, np.nan)
    assert ppg.usable_share(ppg.detect_pulses(early, FS), 60) == pytest.approx(0.47, abs=0.03)
    assert ppg.usable_share(ppg.detect_pulses(np.column_stack([early, late]), FS), 60) == pytest.approx(0.72, abs=0.03)
    assert ppg.usable_share(ppg.detect_pulses([], FS), 0) == 0


def test_bad_arguments_are_refused():
    for fs in (2, 19.9, 4001, np.nan):
        with pytest.raises(ValueError, match="20 to 4000"):
            ppg.PulseDetector(fs)
    with pytest.raises(ValueError, match="'auto', 'up' or 'down'"):
        ppg.PulseDetector(FS, polarity=-1)
    with pytest.raises(ValueError, match="duration"):
        ppg.usable_share(ppg.detect_pulses([], FS), -1)
