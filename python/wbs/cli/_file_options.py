"""The options of every command that reads a recording."""

from typing import Annotated

import typer

from wbs._base.errors import InputError
from wbs.io._kinds import KindOption

_PANEL = "If the file does not say"

Rate = Annotated[float | None, typer.Option(metavar="HZ", help="Sampling rate.", rich_help_panel=_PANEL)]
Kinds = Annotated[
    list[str] | None,
    typer.Option(
        metavar="[NAME=]KIND",
        help="What unrecognized channels hold (ecg, ppg, red, ir, acc, ...), or what the "
        "channel NAME holds. Repeat it for several names.",
        rich_help_panel=_PANEL,
    ),
]
DateOrder = Annotated[
    str | None, typer.Option(metavar="dmy|mdy", help="Whether the day or the month is first.", rich_help_panel=_PANEL)
]
DecimalMark = Annotated[
    str | None, typer.Option(metavar="point|comma", help="The numbers' decimal mark.", rich_help_panel=_PANEL)
]
TimeUnit = Annotated[
    str | None, typer.Option(metavar="s|ms|us|ns", help="Unit of the time column.", rich_help_panel=_PANEL)
]


def parse_kinds(options: list[str] | None) -> KindOption:
    """What the `--kind` options say, as `wbs.read` takes it."""
    options = options or []
    if all("=" in option for option in options):
        return {name: kind for name, _, kind in (o.rpartition("=") for o in options)} or None
    if len(options) > 1:
        raise InputError("with several --kind options, each needs a channel: --kind NAME=KIND")
    return options[0]
