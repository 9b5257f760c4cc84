"""Alarms."""

from wbs.report._section import Line, Section, duration_text

_PRIORITIES = ("high", "medium", "low")
_LABELS = {"low_spo2": "Low SpO\N{SUBSCRIPT TWO}"}


class Alarms(Section):
    """A line for each kind that sounded, the most urgent first, or one that says that none did."""

    order = 5

    def lines(self) -> list[Line]:
        if (summary := self.summary.get("alarms")) is None:
            return []
        events = self.tables["events"]
        lines: dict[str, Line] = {}
        for priority in _PRIORITIES:
            for kind in events["kind"][events["priority"] == priority].tolist():
                if kind in summary["kinds"] and kind not in lines:
                    own = events[(events["kind"] == kind) & (events["priority"] != "")]
                    length = duration_text(round(float((own["end"] - own["start"]).sum()), 1))
                    label = _LABELS.get(kind, kind.replace("_", " ").capitalize())
                    unit = "alarm" if len(own) == 1 else "alarms"
                    lines[kind] = Line(label, str(len(own)), unit, f"{priority} priority, {length} in all")
        return list(lines.values()) or [Line("Alarms", "None")]
