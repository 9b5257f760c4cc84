"""Ectopic patterns, as regular expressions over the beats' letters."""

import re

import numpy as np

from tests.reference.common import TRUSTED

PAUSE = 2.0
# A pattern's first V is the first of its group. Bigeminy and trigeminy may share a V, so each is sought on its own.
PATTERNS = {
    "couplet": ("V", r"(?<!V)(?<!VQ)VV(?!Q?V)"),
    "ventricular_run": ("V", r"V(Q?V){2,}"),
    "supraventricular_run": ("S", r"S{3,}"),
    "bigeminy": ("V", r"(?<!V)(?<!VQ)V([^VQ]V){2,}"),
    "trigeminy": ("V", r"(?<!V)(?<!VQ)V([^V]{2}V){2,}"),
}


def episodes(beats):
    """Rows of kind, start, end, beats and bpm, in no order."""
    times, trusted = beats["time"], beats["quality"] >= TRUSTED
    is_gap, is_long = np.isnan(beats["interval"]), np.diff(times, prepend=np.nan) >= PAUSE
    pauses = np.flatnonzero(is_long & ~is_gap & trusted & np.roll(trusted, 1))
    rows = [("pause", times[i - 1], times[i], 0, 60 / (times[i] - times[i - 1])) for i in pauses]
    for stretch in np.split(np.arange(len(beats)), np.flatnonzero(is_gap | is_long)):
        for kind, (letter, pattern) in PATTERNS.items():
            for match in re.finditer(pattern, "".join(beats["label"][stretch])):
                places = stretch[match.start() : match.end()]
                ectopic, (start, end) = places[beats["label"][places] == letter], times[places[[0, -1]]]
                if trusted[ectopic].any():
                    rows.append((kind, start, end, len(ectopic), 60 * (len(places) - 1) / (end - start)))
    return rows
