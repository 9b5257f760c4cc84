"""The prevailing rhythm, ectopic beats and pauses."""

from wbs.report._section import Line, Section, percent_text

_RHYTHMS = {
    "normal": "steady, with few ectopic beats",
    "fibrillation": "atrial, for most of the time",
    "other": "fast, slow, uneven, paced or often ectopic",
}


class Ectopy(Section):
    """The headlines of the Holter report."""

    order = 12

    def lines(self) -> list[Line]:
        if not (found := self.summary.get("ectopy")):
            return []
        rhythm = self.summary["rhythm"]
        lines = [Line("Rhythm", rhythm and rhythm.capitalize(), detail=_RHYTHMS.get(rhythm, "too little usable ECG"))]
        if not found["beats"]:
            return [*lines, Line("Ectopic beats", None, detail="too little usable ECG")]

        def beats(key: str, **patterns: int) -> Line:
            counted = [f"{count:,} {name}{'s' * (count > 1)}" for name, count in patterns.items() if count]
            detail = ", ".join([f"{percent_text(found[key] / found['beats'])} of beats", *counted])
            return Line(key.capitalize(), f"{found[key]:,}", "beat" + "s" * (found[key] != 1), detail)

        lines.append(beats("ventricular", couplet=found["couplets"], run=found["ventricular_runs"]))
        lines.append(beats("supraventricular", run=found["supraventricular_runs"]))
        if found["paced"]:
            lines.append(beats("paced"))
        longest = f"the longest {found['longest_pause']:.1f} s" if found["pauses"] else "of 2 s or more"
        return [*lines, Line("Pauses", f"{found['pauses']:,}", detail=longest)]
