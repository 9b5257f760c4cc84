"""How much of the chosen channels could be used."""

from wbs.report._section import Line, Section, number


class SignalQuality(Section):
    """The usable share of the ECG and of the best optical channel."""

    order = 90

    def lines(self) -> list[Line]:
        return [
            Line(
                f"Usable {signal}",
                number(found["usable"], scale=100),
                "%",
                f"{found['count']:,} trusted {events}{where} {found['channel']}",
            )
            for signal, events, where in (("ECG", "beats", "; main lead"), ("PPG", "pulses", " in"))
            if (found := self.summary.get(events))
        ]
