"""`wbs design`."""

import typer

from wbs.cli._design_power import power

design = typer.Typer(help="Try a sensor layout or a power budget before building it.")
design.command()(power)
