"""Commands, settings and live frames."""

from dataclasses import replace

import numpy as np
import pytest

from tests.link.bench import ALARM, DEVICE, LIVE, Bench, only, results
from wbs import alarms, link
from wbs._core.generated.bp import CalibratedRange, CufflessEquation, CufflessProfile
from wbs.link._codec import Losses
from wbs.link._messages import Unknown, default_settings

pytestmark = pytest.mark.xdist_group("bench")
DEFAULTS = default_settings()
RANGE = CalibratedRange(70, 130)
EQUATION = CufflessEquation(100, -200)
CHANGES = {
    "duty": replace(DEFAULTS.duty, period_seconds=(60, 0, 3600)),
    "cuff_interval_seconds": 900,
    "limits": replace(DEFAULTS.limits, resting=DEFAULTS.limits.aerobic),
    "limit_choice": "aerobic",
    "alarm_limits": alarms.Limits(bradycardia_bpm=35),
    "upright": (0, -1, 0.25),
    "cuffless": CufflessProfile("pat", 0.25, 0, EQUATION, EQUATION, systolic_range=RANGE, diastolic_range=RANGE),
    "spo2_curve": (104, -17, 0, 0),
    "streaming": False,
}


def test_settings_read_back_and_outlast_a_reboot(bench):
    expected = DEFAULTS
    for name, value in CHANGES.items():
        assert bench.settings() == expected
        assert bench.answer(link.SetSettings(**{name: value})).outcome == "done"
        expected = replace(expected, **{name: value})
        bench.boot()
    assert bench.settings() == link.CurrentSettings(**CHANGES)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("duty", replace(DEFAULTS.duty, period_seconds=(120, 0, 299))),
        ("cuff_interval_seconds", 299),
        ("limits", replace(DEFAULTS.limits, resting=DEFAULTS.limits.resting[::-1])),
        ("upright", (0, 9.81, 0)),
        ("upright", (np.nan, 0, 0)),
        ("cuffless", CufflessProfile(delay=-1)),
        ("spo2_curve", (85, 25, 0, 0)),
    ],
)
def test_a_refused_setting_is_named_and_changes_nothing(bench, name, value):
    flash = bench.flash.copy()
    answer = bench.answer(link.SetSettings(**CHANGES | {name: value}))
    assert (answer.outcome, answer.refused) == ("refused", name)
    assert bench.settings() == DEFAULTS
    assert np.array_equal(bench.flash, flash)


@pytest.mark.parametrize(
    ("message", "outcome"),
    [
        (link.Measure(("ecg",)), "unsupported"),
        (link.CalibrateUpright(), "unsupported"),
        (Unknown(200, b"later"), "unsupported"),
        (Unknown(69, b"\0\1"), "refused"),  # settings cut short
        (Unknown(69, b"\0\0\0\0\1" + bytes(32) + b"\0\0\0\0"), "refused"),  # alarm limits of 0
        (link.SetClock(-1), "refused"),
        (link.SetClock(1 << 47), "refused"),
        (link.ShowText(""), "refused"),
        (link.ShowText("\x1b[2J"), "refused"),
        (link.ShowText("\x9b2J"), "refused"),
        (Unknown(66, b"\2\xc0\xaf"), "refused"),  # overlong UTF-8
        (Unknown(66, b"\3\xed\xa0\x80"), "refused"),  # a surrogate
        (Unknown(66, b"\2a\xe2"), "refused"),
    ],
)
def test_a_command_that_cannot_be_carried_out_says_so(bench, message, outcome):
    assert bench.answer(message, sequence=5) == link.Answer(
        boot=0, sequence=5, outcome=outcome, refused=bench.answer(message).refused
    )
    assert (bench.call("measurements"), bench.shown) == (0, [])


def test_a_repeated_command_is_answered_but_not_carried_out_even_after_a_reboot(bench):
    text = "Tablette nehmen: 2 \N{MULTIPLICATION SIGN} 5 mg \N{PILL}"
    commands = [link.Measure(), link.ShowText(text), link.SetSettings(cuff_interval_seconds=600)]
    for turn in range(3):
        assert [bench.answer(command, 100 + i).outcome for i, command in enumerate(commands)] == ["done"] * 3
        assert bench.settings().cuff_interval_seconds == (900 if turn else 600)
        bench.answer(link.SetSettings(cuff_interval_seconds=900))
        if turn:
            bench.boot()
    assert (bench.call("measurements"), bench.shown) == (1, [text])
    bench.answer(link.Measure())
    assert bench.call("measurements") == 2


def test_frames_for_others_and_echoes_get_no_answer(bench):
    given = link.encode(link.Measure(), destination=DEVICE + 1) + link.encode(link.Vitals(), source=DEVICE)
    assert bench.run(give=given + b"noise\0") == []
    assert bench.status() == link.DeviceStatus(kind="wrist", battery=77, rejected=1)


@pytest.mark.parametrize(("page_size", "pages"), [(256, 64), (512, 6), (4096, 4)])
def test_a_storage_too_small_is_refused(library, page_size, pages):
    assert Bench(library, page_size, pages).boot() == -1


def patch_counts(seconds):
    counts = np.random.default_rng(1).integers(1, 1 << 24, (250 * seconds, 5))
    counts[:, :2] -= 1 << 23
    return counts


def test_the_patch_fits_half_of_10_kb_a_second_and_arrives_exactly(bench):
    counts = patch_counts(10)
    bench.run(counts=counts, speed=40)
    bench.run()
    values = np.concatenate([run.values() for run in bench.samples])
    assert np.array_equal(np.round(values / [1e-4, 1e-6, 1, 1, 1]), counts)
    assert bench.bytes_sent < 5000 * 10
    assert bench.decoder.losses == Losses()


def test_missing_samples_are_nan_and_huge_ones_do_not_wrap(bench):
    bench.run(counts=[[-(1 << 31), 1 << 30, 0, (1 << 24) - 1, -(1 << 30)]])
    np.testing.assert_allclose(bench.samples[0].values(), [[np.nan, 8.388607, 1, (1 << 24) - 1, 1]], rtol=1e-7)


def test_a_slow_link_leaves_counted_gaps_at_the_right_time_and_passes_alarms(bench):
    counts = patch_counts(10)
    bench.run(counts=counts, speed=8)
    bench.result(1, ALARM)
    assert len(results(bench.run(125, speed=8))) == 1
    assert bench.status().dropped_live == bench.decoder.losses.missed > 50
    assert len(bench.samples) > 20
    for run in bench.samples:
        assert run.time_ms == 4 * run.first
        assert np.array_equal(run.counts[:, 0], counts[run.first - bench.samples[0].first :][: len(run.counts), 0])


def test_a_late_recorder_gets_a_description_within_seconds(bench):
    bench.run(counts=patch_counts(1))
    bench.decoder, bench.samples = link.Decoder(), []
    bench.run(counts=patch_counts(2))
    assert [channel.signal for channel in bench.samples[0].description.channels] == ["ecg", "scg", "ppg", "ppg", "ppg"]


def test_without_streaming_results_still_come(bench):
    bench.answer(link.SetSettings(streaming=False))
    bench.result(1, LIVE)
    assert len(only(link.Vitals, bench.run(counts=patch_counts(1)))) == 1
    assert bench.samples == []
