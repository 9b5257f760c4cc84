"""The events as the page shows them."""

from typing import Any

import numpy as np

from wbs._arrays import Table
from wbs.analysis._internal import title_of
from wbs.report._section import duration_text

_PRIORITIES = ("high", "medium", "low", "")
_MAX_EVENTS = 1000


def timeline(table: Table) -> dict[str, Any]:
    """The events in order of time, and a row for each kind, the gravest on top. If too many, the gravest are kept."""
    gravest = np.argsort([_PRIORITIES.index(priority) for priority in table["priority"]], kind="stable")[:_MAX_EVENTS]
    kinds = list(dict.fromkeys(table["kind"][gravest]))
    return {
        "kinds": [title_of(kind) for kind in kinds],
        "priorities": [priority for priority in _PRIORITIES if priority in table["priority"]],
        "omitted": len(table) - len(gravest),
        "events": [
            {
                "start": start,
                "end": end,
                "row": kinds.index(kind),
                "color": priority or "finding",
                "lasted": duration_text(round(end - start)) if end - start >= 1 else "",
                "detail": detail,
            }
            for start, end, kind, priority, detail in table[np.sort(gravest)].tolist()
        ],
    }
