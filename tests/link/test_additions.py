"""What is newer than release 0.1 travels behind all that this release reads."""

import struct

import pytest

from wbs import alarms, link


def body_of(message):
    """Without the frame's stuffing, header and CRC."""
    stuffed, plain = link.encode(message).strip(b"\0"), b""
    while stuffed:
        plain, stuffed = plain + stuffed[1 : stuffed[0]] + b"\0" * (stuffed[0] < 255), stuffed[stuffed[0] :]
    return plain[31:-5]


def decoded(message):
    (frame,) = link.Decoder().push(link.encode(message)).frames
    return frame.message


def alarm(kind, reason):
    return link.Alarm(kind=alarms.AlarmKind(kind), priority=alarms.Priority.HIGH, reason=reason, raised=True, value=170)


@pytest.mark.parametrize(
    ("new", "old"),
    [
        (("ventricular_tachycardia", "ventricular_beats"), ("ventricular_fibrillation", "fast_beats")),
        (("fall", "down_after_fall"), ("fall", "still_after_fall")),
        (("low_spo2", "low_or_swapped"), ("low_spo2", "low_saturation")),
        (("no_signal", "no_heart_rate"), ("no_signal", "no_pulse")),
    ],
)
def test_a_new_alarm_begins_as_an_old_one(new, old):
    assert len(body_of(alarm(*old))) == 8
    assert body_of(alarm(*new))[:-2] == body_of(alarm(*old))
    assert decoded(alarm(*new)) == alarm(*new)


def test_new_limits_follow_the_old_body():
    usual, changed = (
        link.SetSettings(alarm_limits=alarms.Limits(**limits), streaming=False)
        for limits in ({}, {"ventricular_beats": 8, "ventricular_bpm": 120})
    )
    assert body_of(changed) == body_of(usual) + struct.pack("<If", 8, 120)
    assert (decoded(usual), decoded(changed)) == (usual, changed)
