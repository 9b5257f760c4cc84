"""`wbs design ring`."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from wbs.cli._options import Json, check_page_name
from wbs.cli._terminal import printable, show_json


def ring(
    *,
    max_pressure: Annotated[float, typer.Option(metavar="MMHG", help="The limit on resting pressure.")] = 10,
    push: Annotated[float, typer.Option(metavar="MMHG", help="How hard motion presses the ring, from any side.")] = 5,
    twist: Annotated[float, typer.Option(metavar="DEGREES", help="How far motion turns it either way.")] = 2,
    pad: Annotated[float, typer.Option(metavar="MMHG", help="A local pad's extra pressure on one artery.")] = 0,
    out: Annotated[Path, typer.Option(metavar="HTML", help="The page of drawings and maps.")] = Path("ring.html"),
    as_json: Json = False,
) -> None:
    """Map and search a ring's sensor angle, spacing, lining and fit on the finger model."""
    from wbs._apps.ring import Demands, Layout, comparison, conditions, describe, limits_reached, save_ring, search

    demands = Demands(max_pressure, push, twist, pad)
    check_page_name(out, "ring.html")
    best = search(demands)
    save_ring(out, best, demands)
    rings = {"best": describe(best, demands), "default": describe(Layout(), demands)}
    limits = limits_reached(best, demands)
    if as_json:
        figures = {
            name: {key: None if math.isnan(value) else float(f"{value:.6g}") for key, value in found.items()}
            for name, found in rings.items()
        }
        result = {"demands": asdict(demands), **figures, "limits_reached": limits}
        show_json(result)
        return
    typer.echo(f"{conditions(demands)}\n")
    for label, found, default in [["", "Best found", "Default ring"], *comparison(*rings.values())]:
        typer.echo(f"  {label:<26}{found:<16}{default}")
    if limits:
        typer.echo(f"\nThe search ended at or near {'; '.join(limits)}.")
    typer.echo(f"\nSimulation: trust trends, not amplitudes.\nPlots: {printable(str(out))}")
