"""`wbs center demo`."""

import threading
from typing import Annotated

import typer

from wbs.cli._signals import stopped_by_signals


def demo(
    port: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=65535, help="The port to listen on.", show_default="a free one"),
    ] = None,
) -> None:
    """Open a ward of simulated wearers, one of whom deteriorates, and print a fresh sign-in."""
    from wbs.center._internal.demo import run

    stop = threading.Event()
    with stopped_by_signals() as on_signal:
        on_signal(stop.set)
        run(port or 0, typer.echo, stop.is_set)
