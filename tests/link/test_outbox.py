"""Stored frames: their order, their retries, a full storage and a failing one."""

import pytest

from tests.link.bench import ALARM, DEVICE, REPORT, STORE, TEARS, Bench, number_of, only, results
from wbs import link
from wbs._core.generated.link import Acknowledge, ClockChanged

pytestmark = pytest.mark.xdist_group("bench")
NOW = 1_800_000_000_000


def numbers(frames):
    return [number_of(frame) for frame in results(frames)]


def test_routine_results_wait_for_an_upload_and_alarms_do_not(bench):
    bench.result(1, STORE)
    bench.result(2, ALARM)
    assert numbers(bench.run()) == [2]
    bench.result(3, REPORT)
    assert numbers(bench.run()) == [1, 3]


def test_after_a_reboot_alarms_go_first_and_every_frame_is_as_it_was(bench):
    bench.answer(link.SetClock(NOW))
    for number, delivery in enumerate([REPORT, REPORT, ALARM, REPORT, ALARM]):
        bench.after(1)
        bench.result(number, delivery)
    before = {bytes(frame) for frame in bench.command(link.Download()) if frame.stored}
    assert bench.boot() == 2
    after = bench.download()
    assert numbers(after) == [2, 4, 0, 1, 3]
    assert {bytes(frame) for frame in after} == before
    assert all(0 < frame.unix_ms - NOW < 10_000 for frame in results(after))
    bench.boot()
    assert bench.download() == []


@pytest.mark.parametrize("reboot", [False, True])
def test_a_result_from_before_the_clock_was_set_can_be_dated(bench, reboot):
    bench.result(1, STORE)
    bench.call("skip", 60_000)
    bench.answer(link.SetClock(NOW))
    if reboot:
        bench.boot()
    result, changed = bench.download()
    assert (changed.boot, changed.message) == (result.boot, ClockChanged(0))
    assert changed.clock_ms + result.time_ms == NOW - 60_004
    assert result.unix_ms == (None if reboot else NOW - 60_004)


def test_only_what_was_acknowledged_is_erased(bench):
    for number in range(3):
        bench.result(number, REPORT)
    first, second, third = results(bench.run())
    wrong = [
        link.encode(Acknowledge(first.boot + 1, first.sequence), destination=DEVICE),
        link.encode(Acknowledge(third.boot, third.sequence), destination=DEVICE + 1),
        link.encode(Acknowledge(third.boot, third.sequence)),
    ]
    bench.run(give=b"".join(wrong) + 2 * second.acknowledgment())
    assert numbers(bench.after(5)) == [0, 2]
    assert bench.status().pending == 2


def test_unanswered_routine_frames_back_off_and_alarms_keep_trying(bench):
    bench.result(1, REPORT)
    bench.result(2, ALARM)
    bench.run()
    seen = [number for _ in range(60) for number in numbers(bench.after(5))]
    assert (seen.count(1), seen.count(2)) == (6, 60)


def test_a_lost_alarm_is_sent_again_while_others_are_acknowledged(bench):
    bench.result(0, ALARM)
    bench.run()
    seen = []
    for number in range(1, 7):
        bench.result(number, ALARM)
        frames = results(bench.after(1))
        seen += numbers(frames + bench.run(0, give=b"".join(frame.acknowledgment() for frame in frames)))
    assert sorted(seen) == list(range(7))


def test_news_goes_ahead_of_a_backlog(bench):
    for number in range(60):
        bench.result(number, STORE)
    bench.result(100, REPORT)
    assert numbers(bench.run())[0] == 100
    for number in range(200, 240):
        bench.result(number, ALARM)
    assert numbers(bench.run()) == list(range(200, 240))


def test_a_full_outbox_drops_the_oldest_routine_results_and_says_so(bench):
    for number in range(400):
        bench.result(number, ALARM if number % 20 == 0 else STORE)
    assert bench.status().memory == 100
    bench.boot()
    status = bench.status()
    kept = set(numbers(bench.download()))
    routine = [number for number in range(400) if number % 20]
    assert status.dropped_stored == 400 - len(kept) > 0
    assert kept == {*range(0, 400, 20), *routine[status.dropped_stored :]}
    assert (bench.status().pending, bench.status().memory) == (0, 0)


def test_alarms_give_way_only_to_newer_alarms(bench):
    for number in range(400):
        bench.result(number, ALARM)
    bench.result(1000, STORE)
    bench.run()
    dropped = bench.status().dropped_stored
    assert sorted(set(numbers(bench.download()))) == list(range(dropped - 1, 400))


def test_640_kib_hold_four_days_of_the_wrist_unit(library):
    bench = Bench(library, 4096, 160)
    bench.boot()
    for number in range(4 * 720):
        bench.result(number, STORE)
        if number % 240 == 0:
            bench.call("strip", 30 * 250)
    bench.boot()
    assert bench.status().dropped_stored == 0
    found = {frame.sequence: frame for frame in bench.download()}.values()
    assert numbers(found) == list(range(4 * 720))
    assert len(only(link.EcgStrip, found)) == 12 * 60


def test_a_damaged_record_is_counted_and_never_sent(bench):
    for number in range(3):
        bench.result(number, STORE)
    bench.flash[2 * 1024 + 200] ^= 1
    assert numbers(bench.download()) == [0, 2]
    for _ in range(2):
        assert not results(bench.after(80))
    status = bench.status()
    assert (status.pending, status.dropped_stored) == (0, 1)
    assert status.storage_faults > 0


@pytest.mark.parametrize("first", [STORE, ALARM])
@pytest.mark.parametrize("then", [STORE, ALARM])
def test_a_page_whose_head_is_damaged_while_it_is_written_is_begun_anew(bench, first, then):
    for number in range(400):  # until no page is free
        bench.result(number, STORE)
    bench.result(400, first)
    pages = bench.flash.reshape(-1, 1024)[2:]
    orders = pages[:, 2:6].copy().view("<u4")[:, 0]
    pages[orders.argmax(), 6] ^= 1
    for number in range(401, 441):
        bench.result(number, then)
    bench.result(441, first)
    assert bench.status().memory <= 100
    assert set(numbers(bench.download())) >= set(range(421, 442))


def test_a_passing_failure_to_read_loses_nothing(bench):
    for number in range(40):
        bench.result(number, STORE)
    sent = results(bench.command(link.Download()))
    bench.call("unreadable", 1)
    bench.run(give=sent[0].acknowledgment())
    for _ in range(5):
        bench.after(80)
    bench.call("unreadable", 0)
    assert set(numbers(bench.download())) == set(range(1, 40))


def test_without_its_storage_a_device_still_raises_alarms(bench):
    bench.result(1, STORE)
    bench.call("unreadable", 1)
    assert bench.boot() == 0
    bench.result(2, ALARM)
    assert [(number_of(frame), frame.stored) for frame in results(bench.run())] == [(2, False)]
    assert bench.answer(link.SetSettings(streaming=False)).outcome == "storage_fault"
    assert bench.status().storage_faults > 0
    bench.call("unreadable", 0)
    assert bench.boot() == 2
    assert numbers(bench.download()) == [1]


class Life:
    """Boots, results, settings, commands and a download, until the power fails."""

    def __init__(self, library, cut, tear, *, recovers=False, flood=0):
        self.bench = Bench(library, 512, 12)
        self.bench.call("cut", cut, TEARS.index(tear), int(recovers))
        self.boots, self.stored, self.alarms, self.received, self.acknowledged = [], set(), set(), set(), set()
        self.intervals = {1800}  # what the setting may be
        for _ in self._steps(flood):
            if self.bench.call("dead"):
                break

    def _steps(self, flood):
        bench = self.bench
        for turn in range(2):
            boot = bench.boot()
            yield
            self.boots.append(boot)
            for number in range(100 * turn, 100 * turn + 9 + flood):
                bench.result(number, STORE if number % 4 else ALARM)
                yield
                (self.stored if number % 4 else self.alarms).add(number)
            self.intervals.add(600 + turn)
            answers = only(link.Answer, bench.command(link.SetSettings(cuff_interval_seconds=600 + turn)))
            yield
            if answers[0].message.outcome == "done":
                self.intervals = {600 + turn}
            bench.command(link.Measure(), sequence=1000)
            yield
            for frame in results(bench.command(link.Download()))[::2]:
                self.received.add(number_of(frame))
                bench.run(1, give=frame.acknowledgment())
                yield
                self.acknowledged.add(number_of(frame))


@pytest.mark.parametrize(
    ("tear", "recovers", "flood"), [*((tear, False, 0) for tear in TEARS), ("noise", True, 0), ("noise", False, 18)]
)
def test_a_power_cut_or_a_failure_at_every_write_and_erase(library, tear, recovers, flood):
    whole = Life(library, -1, tear, flood=flood).bench
    changes = whole.call("changes")
    assert changes > 70
    assert (whole.status().dropped_stored > 0) == (flood > 0)
    for cut in range(changes):
        life = Life(library, cut, tear, recovers=recovers, flood=flood)
        bench = life.bench
        life.received |= set(numbers(bench.run(0)))
        assert bench.boot() > max(life.boots, default=0)
        bench.result(999, ALARM)
        frames = results(bench.download())
        found = set(numbers(frames))
        assert found | life.received >= life.alarms | {999} | (set() if flood else life.stored), cut
        assert recovers or not found & life.acknowledged, cut
        assert len({(frame.boot, frame.sequence) for frame in frames}) == len(found), cut
        assert bench.settings().cuff_interval_seconds in life.intervals, cut
        bench.command(link.Measure(), sequence=1000)
        assert bench.call("measurements") <= 1 or recovers, cut
