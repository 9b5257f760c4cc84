"""Events that came with the file: the user's marks and the device's own alarms."""

from typing import cast

from wbs.analysis._events import Event, Priority, event_table
from wbs.analysis._job import Stage


class LoggedEvents(Stage):
    """Adds them to the events."""

    def finish(self) -> None:
        logged = self.job.source.events
        events = [Event(e.start, e.end, e.kind, cast("Priority", e.priority), e.detail) for e in logged]
        self.job.events += events
        if events:  # they are worth a report even where nothing else is
            self.job.tables["events"] = event_table(events)
