"""Falls in SpO2 below the median of the last two minutes outside events."""

from statistics import median

import numpy as np

from tests.reference.common import columns

LONGEST_HOLD = 30  # s
SLACK = 0.02  # percent


def desaturations(percent, times, drop=3.0):
    """The events, and the totals."""
    valid = (percent > 0) & (percent <= 100 + SLACK)
    held = np.diff(times, append=times[-1])
    held *= valid & (held <= LONGEST_HOLD)
    events, levels, event, learned_at, last = [], [], None, 0, 0
    for time, value, seconds in zip(times[valid], percent[valid], held[valid], strict=True):
        if time - last > LONGEST_HOLD:
            event, levels = None, []
        last, baseline = time, median(levels[-24:]) if len(levels) >= 4 else np.nan
        if not event and baseline - value >= drop - SLACK:
            events.append(event := [time, time, baseline, value])
        if event:
            event[3] = min(event[3], value)
            low = baseline - value > drop - 1.0 + SLACK
            if low and time - event[0] < 180:
                event[1] = time + seconds if seconds else event[1]
                continue
            event, levels = None, [] if low else levels
        if not levels or time - learned_at >= 5:
            levels, learned_at = [*levels, value], time
    events = [event for event in events if event[1] - event[0] >= 10]
    totals = {"seconds_measured": held.sum(), "seconds_below_90": held[percent < 90 - SLACK].sum()}
    return columns("start end baseline nadir", events), totals | {"index": 3600 * len(events) / held.sum()}
