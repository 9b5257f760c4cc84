"""Cuffless blood pressure, always beside the calibration value."""

import numpy as np

from wbs.report._section import Line, Section, Series, Trend, windowed

_NAME = "Cuffless pressure"
_COLORS = {"systolic": "#d6335c", "diastolic": "#1c7ed6"}


class Cuffless(Section):
    """The mean, the error against any cuff readings, and the trend."""

    order = 28

    def lines(self) -> list[Line]:
        if not (found := self.summary.get("cuffless")):
            return []
        if found["systolic"]["mean"] is None:
            return [Line(_NAME, None, detail="too little usable pulse timing")]

        def both(key: str, decimals: int = 0) -> str:
            return "/".join(f"{found[name][key]:.{decimals}f}" for name in _COLORS)

        # A pair of numbers fills a card's line, so the unit goes below.
        lines = [Line(_NAME, both("mean"), detail=f"mmHg, estimated; calibrated at {both('calibration')}")]
        if pairs := found.get("pairs"):
            count = f"{pairs} hourly pair{'s' * (pairs > 1)}"
            detail = f"mmHg in {count}; holding the calibration errs by {both('holding_error', 1)}"
            lines.append(Line("Error against cuff", both("error", 1), detail=detail))
        return lines

    def trends(self) -> list[Trend]:
        found = self.summary.get("cuffless")
        if not found or found["systolic"]["mean"] is None:
            return []
        table = self.tables["cuffless"]
        series = [windowed(name.capitalize(), color, table, name) for name, color in _COLORS.items()]
        # One series for both levels, broken between them, and drawn first so that it hides no estimate.
        first, last = series[0].times[[0, -1]]
        high, low = (found[name]["calibration"] for name in _COLORS)
        times, levels = np.array([first, last, last, first, last]), np.array([high, high, np.nan, low, low])
        return [Trend(_NAME, "mmHg", [Series("Calibration", "#adb5bd", times, levels), *series], least_span=40)]
