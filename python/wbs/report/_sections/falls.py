"""Falls."""

from wbs.report._section import Line, Section, number


class Falls(Section):
    """The number of falls, and where the sensor was taken to be worn."""

    order = 65

    def lines(self) -> list[Line]:
        if not (falls := self.summary.get("falls")):
            return []
        detail = f"judged as worn on the {falls['site']}"
        if falls["count"]:
            detail = f"impact up to {self.tables['falls']['peak'].max():.1f} g; {detail}"
        return [Line("Falls", number(falls["count"]), "", detail)]
