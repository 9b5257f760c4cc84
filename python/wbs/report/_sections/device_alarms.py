"""The alarms that the device itself raised."""

from wbs.analysis._internal import title_of
from wbs.report._section import Line, Section, duration_text


class DeviceAlarms(Section):
    """A line for each kind, so that the summary never shows fewer alarms than the wearer heard."""

    order = 4

    def lines(self) -> list[Line]:
        events = self.tables["events"]
        lines: dict[str, Line] = {}
        for priority in ("high", "medium", "low"):
            for kind in events["kind"][events["priority"] == priority].tolist():
                if kind.startswith("device_") and kind not in lines:
                    own = events[events["kind"] == kind]
                    length = duration_text(round(float((own["end"] - own["start"]).sum()), 1))
                    unit = "alarm" if len(own) == 1 else "alarms"
                    lines[kind] = Line(title_of(kind), str(len(own)), unit, f"{priority} priority, {length} in all")
        return list(lines.values())
