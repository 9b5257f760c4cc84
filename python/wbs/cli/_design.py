"""`wbs design`."""

import typer

from wbs.cli._design_power import power
from wbs.cli._design_ring import ring

design = typer.Typer(help="Try a sensor layout or a power budget before building it.")
design.command()(power)
design.command()(ring)
