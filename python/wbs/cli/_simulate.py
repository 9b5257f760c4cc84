"""`wbs simulate`."""

from enum import StrEnum, auto
from pathlib import Path
from typing import Annotated

import typer

from wbs.cli._terminal import printable, progress

_SCENARIO_HELP = (
    "A TOML file, or one of rest, cycling, tilt, day, desaturation, fibrillation, ventricular-fibrillation, asystole, "
    "bradycardia, tachycardia, fall, loose, removed, office and demo."
)


class _Device(StrEnum):
    RING = auto()
    PATCH = auto()
    WRIST = auto()
    CUFF = auto()


def simulate(
    device: Annotated[_Device, typer.Argument(help="What the wearer wears.")],
    *,
    scenario: Annotated[str, typer.Option(metavar="NAME", help=_SCENARIO_HELP)] = "rest",
    out: Annotated[Path, typer.Option(metavar="FILE", help="The recording: a .csv, .edf or .bdf file.")],
    seed: Annotated[int, typer.Option(metavar="N", help="Another number gives other beats and noise.")] = 0,
    fs: Annotated[float | None, typer.Option(metavar="HZ", help="In place of the device's usual rate.")] = None,
) -> None:
    """Write what a device would record of a simulated wearer, with the truth beside it."""
    from wbs.sim._devices import recorder
    from wbs.sim._files import save

    with progress(out.name, "Simulating") as report:
        paths = save(recorder(device.value, scenario, fs, seed), out, report)
    for label, path in zip(("Recording", "Truth", "True beats"), paths, strict=True):
        typer.echo(printable(f"{label}: {path}"))
