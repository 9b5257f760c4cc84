import random
from math import nan

import numpy as np
import pytest

from wbs import ecg, link, sim
from wbs.link._codec import Losses
from wbs.link._lines._device import LineDevice
from wbs.link._lines._parser import LineParser

EPOCH_MS = 1_800_000_000_000
COUNT = b"1\n2\n3\n4\n"
COUNTED = [[1], [2], [3], [4]]


@pytest.mark.parametrize(
    ("columns", "text", "rows"),
    [
        ("ecg", b"1\r\n2\r-3.5\n+4e1\n5", [[1], [2], [-3.5], [40]]),
        ("ecg", b"ets Jan  8 2013,rst cause:2\nrate: 250\nversion=3\n\xff\xfe1\n" + COUNT, COUNTED),
        ("ecg", COUNT + b"BPM: 72\nbeat!\n\n5\n", [*COUNTED, [5]]),
        ("ecg", COUNT + b"!\nnan\novf\n1e99\n5\xff2\n1.2.3\n5 6\n7\n", [*COUNTED, *[[nan]] * 7, [7]]),
        ("ecg", b"A0:1\nA0:2\nBPM:9\nA0:3\nA0:4\nBPM:9\n", COUNTED),
        ("ecg", b"min:0,ECG:7,max:1023\n", [[7]]),
        ("ecg", COUNT + b"9" * 5000 + b"\n5\n", [*COUNTED, [5]]),
        ("red,ir", b"1,2\n3 4\n5\t6\n7; 8,\n", [[1, 2], [3, 4], [5, 6], [7, 8]]),
        ("red,ir", b"IR:2\tRed:1\nred=3, ir=4, HRvalid=0\n R[5] IR[6] G[0]\n", [[1, 2], [3, 4], [5, 6]]),
        ("red,ir", b">red:1\n>ir:2\n>red:3\n>red:5\n>ir:6\n", [[1, 2], [3, nan], [5, 6]]),
        ("_,ppg", b"millis,ppg\n0,1\n10,2\n20,3\n30,4\n", COUNTED),
        ("red,ir", COUNT, []),
    ],
)
@pytest.mark.parametrize("size", [1, 7, 10_000])
def test_what_sketches_print(columns, text, rows, size):
    parser, text = LineParser(columns), b"12\n" + text  # the end of a line from before the port was opened
    found = [row for at in range(0, len(text), size) for row in parser.push(text[at : at + size])]
    np.testing.assert_array_equal(found, rows)


def test_an_endless_line_is_not_kept():
    parser = LineParser("ecg")
    for _ in range(100):
        assert parser.push(b"1" * 100_000) == []
        assert len(parser._rest) < 1000
    assert parser.push(b"\n" + COUNT) == [(1,), (2,), (3,), (4,)]


class Board:
    def __init__(self, columns, fs):
        self.notes, self.now, self.wire = [], 0.0, b""
        self.device = LineDevice(columns, fs, self.notes.append)
        self.wait(0)

    def wait(self, seconds, text=b""):
        self.now += seconds
        self.wire += self.device.push(text, self.now, EPOCH_MS + round(1000 * self.now))

    def print(self, rows, rate, form="{}", step=25):
        lines = [form.format(*np.atleast_1d(row)) + "\r\n" for row in rows]
        for at in range(0, len(lines), step):
            self.wait(len(lines[at : at + step]) / rate, "".join(lines[at : at + step]).encode())
        return self

    @property
    def runs(self):
        return link.Decoder().push(self.wire).samples

    def frames(self, kind):
        return [frame for frame in link.Decoder().push(self.wire).frames if isinstance(frame.message, kind)]


def counts_of_ecg(scenario, seconds):
    return np.round(512 + 200 * sim.Wearer(scenario, 250).step(250 * seconds, "ecg")["ecg"]).astype(int)


@pytest.mark.parametrize("step", [7, 400])
def test_an_ecg_gets_the_cores_beats_and_its_rate(step):
    counts = counts_of_ecg("rest", 20)
    board, beats = Board("ecg", 250).print(counts, 250, step=step), ecg.BeatClassifier(250).push(counts)
    (run,) = board.runs
    np.testing.assert_array_equal(run.values()[:, 0], counts)
    assert run.clock_ms == EPOCH_MS
    assert [frame.time_ms for frame in board.frames(link.Beat)] == [round(1000 * time) for time in beats["time"]]
    rates = [frame.message.heart_rate for frame in board.frames(link.Vitals) if not frame.stored]
    assert rates == pytest.approx([60 / np.nanmean(beats["interval"])] * 6, abs=3)  # that of 20 s is not decided yet
    assert board.notes == board.frames(link.Alarm) == []


def test_red_and_infrared_give_the_true_saturation():
    wearer = sim.Wearer("rest", 100)
    light = np.column_stack(list(wearer.step(2000, "red", "ir").values()))
    vitals = Board("red,ir", 100).print(light, 100, "{:.0f},{:.0f}").frames(link.Vitals)[-1].message
    (truth,) = wearer.truth([16])
    assert (vitals.heart_rate, vitals.spo2) == pytest.approx((truth["bpm"], truth["spo2"]), abs=3)


@pytest.mark.parametrize("columns", ["ecg", "red,ir"])
def test_noise_gives_no_number(columns):
    noise = np.random.default_rng(0).integers(500, 524, (5000, 2))
    vitals = Board(columns, 250).print(noise, 250, "{}" if columns == "ecg" else "{},{}").frames(link.Vitals)
    assert len(vitals) > 5
    assert np.isnan([(frame.message.heart_rate, frame.message.spo2) for frame in vitals]).all()


def test_a_loose_lead_raises_an_alarm_that_ends_with_the_lines():
    board = Board("ecg", 250).print(counts_of_ecg("rest", 10), 250).print(["!"] * 4000, 250)
    board.wait(2)
    alarms = [(frame.stored, frame.message.reason, frame.message.raised) for frame in board.frames(link.Alarm)]
    assert alarms == [(True, "ecg_lost", True), (True, "evidence_lost", False)]


def test_a_reset_leaves_a_gap_at_the_right_time():
    board = Board("ppg", 100).print(range(200), 100)
    board.wait(3)
    board.wait(0, b"Starting\n")
    first, second = board.print(range(200), 100).runs
    assert (second.clock_ms - first.clock_ms, len(second.counts)) == (5000, 200)
    assert second.boot != first.boot


@pytest.mark.parametrize(("rate", "warned"), [(250, False), (251, False), (200, True), (235, True), (500, True)])
def test_another_rate_is_reported_once(rate, warned):
    board = Board("temperature", 250).print([30] * 12 * rate, rate)
    assert [f"about {rate} Hz, not 250 Hz" in note for note in board.notes] == [True] * warned


def test_lines_of_another_form_are_reported():
    (note,) = Board("ecg", 100).print(range(1000), 100, "{},7").notes
    assert ",7' do not hold ecg" in note


@pytest.mark.parametrize(("level", "swing"), [(0, 0.001), (2.5, 1.25), (16_000_000, 100_000), (-70_000, 9), (0, 1e20)])
def test_any_scale_is_kept(level, swing):
    values = level + swing * np.resize([0, 1, -1, 2], 100)
    (run,) = Board("scg", 100).print(values, 100).runs
    np.testing.assert_allclose(run.values()[:, 0], values, rtol=1e-6)


def test_a_stray_number_is_missing_and_a_lasting_change_gets_a_new_scale():
    first, second = Board("scg", 100).print([1] * 50 + [10**9] + [1] * 49 + [0.25] * 100, 100).runs
    np.testing.assert_array_equal(first.values()[:, 0], [1] * 50 + [nan] + [1] * 49 + [nan] * 5)
    np.testing.assert_allclose(second.values()[:, 0], [0.25] * 95, rtol=1e-6)
    assert second.clock_ms - first.clock_ms == 1050


def test_any_bytes_give_whole_frames():
    chance, board = random.Random(0), Board("ecg,ppg", 100)
    numbers = [b"0", b"-1", b"0.5", b"1e29", b"-1e29", b"1e-320", b"nan", b"2147483647", b"-2147483648", b"8388607"]
    for _ in range(300):
        lines = [b",".join(chance.choices(numbers, k=2)) + b"\n" for _ in range(chance.randrange(30))]
        board.wait(chance.choice((0.1, 2)), b"".join(lines) + chance.randbytes(chance.choice((0, 50))))
    decoder = link.Decoder()
    assert decoder.push(board.wire).samples
    assert decoder.losses == Losses()
