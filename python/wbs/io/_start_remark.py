"""A header's remark with the whole start, where its own fields cannot hold the zone or the year."""

import re
from datetime import datetime


def start_remark(start: datetime) -> str:
    """One word of ASCII."""
    return f"start={start.isoformat()}"


def remarked_start(stated: datetime | None, text: str) -> datetime | None:
    """The start that a remark in `text` gives, unless the header's fields have been changed since."""
    found = re.search(r"(?<!\S)start=(\d{4}-\d\d-\d\dT\S+)", text)
    try:
        start = datetime.fromisoformat(found[1]) if found else None
    except ValueError:
        return stated
    return start if start and stated in (None, start.replace(tzinfo=None)) else stated
