"""`wbs design ring`."""

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from wbs._base.errors import InputError
from wbs.cli._terminal import printable

_FORMAT_VERSION = 1  # of the JSON


def ring(
    *,
    max_pressure: Annotated[float, typer.Option(metavar="MMHG", help="The limit on resting pressure.")] = 10,
    push: Annotated[float, typer.Option(metavar="MMHG", help="How hard motion presses the ring, from any side.")] = 5,
    twist: Annotated[float, typer.Option(metavar="DEGREES", help="How far motion turns it either way.")] = 2,
    pad: Annotated[float, typer.Option(metavar="MMHG", help="A local pad's extra pressure on one artery.")] = 0,
    out: Annotated[Path, typer.Option(metavar="PAGE", help="The page of drawings and maps.")] = Path("ring.html"),
    as_json: Annotated[bool, typer.Option("--json", help="Print the results as JSON.")] = False,
) -> None:
    """Map and search a ring's sensor angle, spacing, lining and fit on the finger model."""
    ranges = {
        "--max-pressure": (max_pressure, 1, 200),
        "--push": (push, 0.1, 50),
        "--twist": (twist, 0, 10),
        "--pad": (pad, 0, 200),
    }
    for option, (value, low, high) in ranges.items():
        if not low <= value <= high:
            raise InputError(f"{option} takes a number from {low:g} to {high:g}, not {value:g}")
    if push >= max_pressure:
        raise InputError(
            f"a push of {push:g} mmHg lifts the sensor off a ring that rests at {max_pressure:g} mmHg or less; "
            "lower --push or raise --max-pressure"
        )
    if out.suffix.lower() not in {".html", ".htm"}:
        raise InputError(f"--out takes the name of a page to write, such as ring.html, not {out}")

    from wbs.report._ring import comparison, conditions, save_ring
    from wbs.sim._design._ring_layout import Demands, Layout, describe, limits_reached, search

    demands = Demands(max_pressure, push, twist, pad)
    best = search(demands)
    save_ring(out, best, demands)
    rings = {"best": describe(best, demands), "default": describe(Layout(), demands)}
    limits = limits_reached(best, demands)
    if as_json:
        figures = {
            name: {key: None if math.isnan(value) else float(f"{value:.6g}") for key, value in found.items()}
            for name, found in rings.items()
        }
        result = {"format_version": _FORMAT_VERSION, "demands": asdict(demands), **figures, "limits_reached": limits}
        typer.echo(json.dumps(result, indent=2))
        return
    typer.echo(f"{conditions(demands)}\n")
    for label, found, default in [["", "Best found", "Default ring"], *comparison(*rings.values())]:
        typer.echo(f"  {label:<26}{found:<16}{default}")
    if limits:
        typer.echo(f"\nThe search ended at or near {'; '.join(limits)}.")
    typer.echo(f"\nSimulation: trust trends, not amplitudes.\nPlots: {printable(str(out))}")
