from math import isnan, nan

import numpy as np
import pytest

from wbs._core.generated.care import CUFF_SCHEDULE, DUTY_SCHEDULE, CuffScheduleConfig, Duty

OPTICAL, ECG, CUFF = 1, 2, 4
START = 2  # the cuff's phase
HOUR = 3600


def duty_schedule(optical, ecg, cuff, continuous=False):
    stream = DUTY_SCHEDULE.open(Duty(period_seconds=(optical, ecg, cuff), continuous=continuous))

    def step(second, *, request=0, cuff_finished=False, may_inflate=True):
        given = np.array([((1000 * second, 0), request, cuff_finished, may_inflate)], DUTY_SCHEDULE.input)
        return stream.take(given.tobytes())[0].item()

    return step


def cuff_schedule(interval, first_due):
    stream = CUFF_SCHEDULE.open(CuffScheduleConfig(interval_seconds=interval, first_due=first_due))

    def step(second, wearer=(True, False, False), *, by_hand=False, reading=None):
        given = ((1000 * second, 0), wearer, by_hand, reading is not None, *(reading or (0, 0)))
        return stream.take(np.array([given], CUFF_SCHEDULE.input).tobytes())[0]

    return step


def run_duty(seconds, *, continuous=False, requests=None, inflation=100, worn_from=0):
    """Each sensor's start times, and every second's output."""
    schedule = duty_schedule(120, 8 * HOUR, 8 * HOUR, continuous)
    starts, steps = {OPTICAL: [], ECG: [], CUFF: []}, []
    for second in range(seconds):
        finished = bool(starts[CUFF]) and second == starts[CUFF][-1] + inflation
        request = (requests or {}).get(second, 0)
        steps.append(step := schedule(second, request=request, cuff_finished=finished, may_inflate=second >= worn_from))
        assert step[0] & (OPTICAL | CUFF) != OPTICAL | CUFF
        for sensor, times in starts.items():
            times += [second] if step[1] & sensor else []
    return starts, steps


def test_a_day_at_the_wrist():
    starts, steps = run_duty(24 * HOUR)
    sensing, _, _, temperature, upload, wake_at = zip(*steps, strict=True)
    assert starts[ECG] == starts[CUFF] == [0, 8 * HOUR, 16 * HOUR]
    assert (sum(temperature), sum(upload)) == (720, 3)
    assert len(starts[OPTICAL]) == 720 - 3  # the turn after the cuff is served by the one that it delayed
    assert [sum(bool(on & sensor) for on in sensing) for sensor in (OPTICAL, ECG)] == [30 * 717, 90]
    woken_early = [s for s in range(1, len(steps)) if any(steps[s][1:5]) and wake_at[s - 1] > s]
    assert woken_early == [100, 8 * HOUR + 100, 16 * HOUR + 100]  # by the cuff's end


@pytest.mark.parametrize(
    ("options", "optical", "ecg", "cuff"),
    [
        ({}, [100, 240], [0], [0]),
        ({"requests": {150: OPTICAL | ECG, 160: ECG}}, [100, 150, 240], [0, 150], [0]),
        ({"requests": {101: CUFF}}, [100, 240], [0], [0, 130]),
        ({"requests": {21: CUFF}, "inflation": 20}, [20, 120, 240], [0], [0, 50]),
        ({"inflation": 999}, [180, 240], [0], [0]),
        ({"worn_from": 130}, [0, 120, 250], [0], [150]),
        ({"continuous": True}, list(range(100, 300, 30)), list(range(0, 300, 30)), [0]),
        ({"continuous": True, "requests": {140: CUFF}}, [100, 130, 260, 290], list(range(0, 300, 30)), [0, 160]),
    ],
)
def test_five_minutes_at_the_wrist(options, optical, ecg, cuff):
    assert run_duty(300, **options)[0] == {OPTICAL: optical, ECG: ecg, CUFF: cuff}


def test_a_unit_that_was_off_does_not_catch_up():
    schedule = duty_schedule(120, 0, 0)
    started = [schedule(second)[1] for second in (0, 30, 12010, 12040, 12041, 12120)]
    assert started == [OPTICAL, 0, OPTICAL, 0, 0, OPTICAL]


def run_cuff(*, moving=(), lying=(), button=(), interval=1800):
    """The start and the flags of each measurement in an hour and a half, the first due after 10 min."""
    schedule, records, ends, moved = cuff_schedule(interval, 600), [], None, -HOUR
    for second in range(5400):
        moved = second if second in moving else moved
        wearer = second - moved > 180, second in moving, second in lying
        step = schedule(second, wearer, by_hand=second in button, reading=(120, 80) if second == ends else None)
        if second == ends:
            time, _, _, _, *flags = step["record"].item()
            names = [name for name, on in zip(("moving", "lying", "manual"), flags, strict=True) if on]
            records.append(" ".join([f"{time:g}", *names]))
        if step["phase"] == START:
            ends = second + 60
    return records


@pytest.mark.parametrize(
    ("wearer", "records"),
    [
        ({}, ["600", "2400", "4200"]),
        ({"moving": range(500, 700)}, ["880", "2400", "4200"]),
        ({"moving": range(2000)}, ["1380 moving", "2400", "4200"]),
        ({"moving": range(5400), "interval": 3600}, ["1980 moving"]),
        ({"moving": [630]}, ["600 moving", "2400", "4200"]),
        ({"lying": range(2000, 4100)}, ["600", "2400 lying", "4200"]),
        ({"button": [100, 130]}, ["100 manual", "600", "2400", "4200"]),
        ({"button": [530]}, ["530 manual", "620", "2400", "4200"]),
        ({"button": [700], "moving": range(800)}, ["700 moving manual", "2400", "4200"]),
        ({"button": [100, 170], "interval": 0}, ["100 manual", "190 manual"]),
    ],
)
def test_the_cuff_waits_for_rest(wearer, records):
    assert run_cuff(**wearer) == records


def test_the_cuff_counts_missed_turns_and_classes_its_readings():
    schedule = cuff_schedule(1800, 0)
    assert schedule(5500)[["phase", "missed"]].item() == (START, 3)
    assert schedule(5560, reading=(145, 80))["record"].item()[1:4] == (145, 80, 2)
    assert schedule(7200)["phase"] == START
    _, systolic, _, who, *_ = schedule(7260, reading=(145, nan))["record"].item()
    assert (isnan(systolic), who) == (True, 3)


@pytest.mark.parametrize(
    ("schedule", "settings"),
    [
        (cuff_schedule, (299, 0)),
        (cuff_schedule, (1800, -2e15)),
        (duty_schedule, (29, 0, 0, False)),
        (duty_schedule, (120, 2**32 - 1, 0, False)),
        (duty_schedule, (120, 0, 60, False)),
    ],
)
def test_settings_out_of_range_are_refused(schedule, settings):
    with pytest.raises(ValueError, match="out of range"):
        schedule(*settings)
