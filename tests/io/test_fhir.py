from datetime import datetime, timedelta, timezone

import pytest

from wbs.io._internal.fhir import HEART_RATE, vital_sign


@pytest.mark.parametrize(
    ("offset", "spelled"),
    [
        (timedelta(hours=-3, minutes=-30), "1970-01-01T12:00:00.000-03:30"),
        (timedelta(minutes=-44, seconds=-30), "1970-01-01T12:44:30.000+00:00"),  # Africa/Monrovia then
        (timedelta(hours=15), "1969-12-31T21:00:00.000+00:00"),
    ],
)
def test_an_offset_that_fhir_cannot_spell_gives_way_to_utc(offset, spelled):
    time = datetime(1970, 1, 1, 12, tzinfo=timezone(offset))
    assert vital_sign(HEART_RATE, [60], "Patient/1", time)["effectiveDateTime"] == spelled
