"""How much of the chosen channels could be used."""

from wbs.report._section import Line, Section, number


class SignalQuality(Section):
    """The usable share of the best ECG lead and of the best optical channel."""

    order = 90

    def lines(self) -> list[Line]:
        return [
            Line(
                f"Usable {signal}",
                number(found["usable"], scale=100),
                "%",
                f"{found['count']:,} trusted {events} in {found['channel']}",
            )
            for signal, events in (("ECG", "beats"), ("PPG", "pulses"))
            if (found := self.summary.get(events))
        ]
