"""Motion."""

from wbs.report._section import Line, Section, Trend, number, windowed


class Motion(Section):
    """The share of time spent moving, and the trend of the motion level."""

    order = 60

    def lines(self) -> list[Line]:
        if not (motion := self.summary.get("motion")):
            return []
        return [Line("Moving", number(motion["moving"], scale=100), "%", "of the time")]

    def trends(self) -> list[Trend]:
        if "motion" not in self.tables:
            return []
        series = windowed("Motion", "#e8890c", self.tables["motion"], "level")
        return [Trend("Motion", "level", [series], least_span=0)]
